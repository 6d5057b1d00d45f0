-- Lesson 3: Superconvergence, seen in the error curve

-- Here is a problem with diffusion, convection and reaction, and an interface at pi/6 that no
-- uniform mesh will ever fit. We solve it with four quadratic elements.
p = ife.problem{interfaces = pi/6, beta = {1, 5}, gamma = 1, c = 1,
  exact = {"cos(x)", "cos(x)/5 + 0.8*cos(pi/6)"}}
u = p:solve{n = 4, degree = 2}

-- The error swings up and down in every element, and it crosses zero almost exactly at the marks.
-- Those are the Lobatto points, which are known before solving, in the interface element too.
print(u:plot("error"))

-- So the solution is far better at those points than it is overall.
print(u:error("linf"), u:error("lobatto"))

-- The flux beta u' has such points as well: the Gauss points.
print(u:plot("flux_error"))

-- The gain is a whole order. With degree 2 the value has order 3 overall, but 4 at the Lobatto
-- points. Derivatives have order 2 overall, but the flux has 3 at the Gauss points.
s = p:study{n = {8, 16, 32, 64}, degree = 2,
  norms = {"linf", "lobatto", "h1", "gauss"}}
print(s)

-- On log axes an order is a slope.
print(s:plot())

-- Try `p:solve{n = 4, degree = 3}:plot("error")`, or keep a picture with
-- `u:plot("error"):save("error.pdf")`. Next is `demo(4)`.
