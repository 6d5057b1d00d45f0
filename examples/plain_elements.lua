-- Lesson 1: Why standard elements fail at an interface

-- Two materials meet at x = 1/3, and the right one conducts ten times better. We choose an exact
-- solution with one formula for each layer, and ife derives the source and boundary values from it.
p = ife.problem{interfaces = 1/3, beta = {1, 10},
  exact = {"sin(3*x)", "sin(3*x)/10 + 0.9*sin(1)"}}

-- The flux beta u' is continuous, so the slope must drop tenfold at the interface: u has a kink.
-- Here are standard ("plain") quadratic elements on a mesh that has no node there.
plain = p:solve{n = 4, degree = 2, method = "fem"}
print(ife.plot{{plain, label = "plain"}, {p:solve(), label = "exact"}})

-- A polynomial cannot bend sharply inside an element. The resulting error is not confined to that
-- element, but spreads over the whole domain.
print(plain:plot("error"))

-- Refining the mesh helps little. Quadratic elements should have order 3 in L2 and order 2 in H1,
-- but here the orders are only 1 and 1/2, and a higher degree would do no better.
meshes = {8, 32, 128, 512}
print(p:study{n = meshes, degree = 2, method = "fem", norms = {"l2", "h1"}})

-- Immersed elements keep the same mesh and the same number of unknowns. Only the element that
-- contains the interface changes: its shape functions have the kink. This restores the full orders.
print(p:study{n = meshes, degree = 2, norms = {"l2", "h1"}})

-- The variables `p`, `plain` and `meshes` remain available. Try `p:solve{n = 4}:plot("error")`, or
-- look at the shape functions with `demo(2)`.
