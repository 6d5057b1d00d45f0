-- Lesson 4: Two interfaces in one element

-- A thin layer lies between two others. The exact solution is cos(x)/beta in each, plus a constant
-- that keeps it continuous.
a, b = 0.53, 0.59
p = ife.problem{interfaces = {a, b}, beta = {1, 5, 100}, gamma = 1, c = 1,
  exact = {"cos(x)", "cos(x)/5 + 0.8*cos(a)",
    "cos(x)/100 + 0.8*cos(a) + 0.19*cos(b)"}}

-- With eight elements, the whole layer is inside the fifth, which runs from 0.5 to 0.625. The
-- computed solution still has both kinks.
u = p:solve{n = 8, degree = 2}
print(u:plot{xlim = {0.5, 0.625}})

-- The method is unchanged. The weight 1/beta now has three pieces, and the same recurrence gives
-- shape functions with two kinks.
print(u:basis(5):plot("lobatto"))

-- The error is still nearly zero at the Lobatto points, in that element as in its neighbours.
print(u:plot("error", {xlim = {0.375, 0.75}}))

-- The orders hold too, whether a mesh puts the interfaces in one element or in two.
print(p:study{n = {4, 8, 16, 32, 64}, norms = {"linf", "lobatto", "gauss"}})

-- An element can contain any number of interfaces. Try `p:solve{n = 1, degree = 4}:plot()`, which
-- puts the whole problem in one element. Next is `demo(5)`.
