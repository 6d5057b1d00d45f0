-- Lesson 1: Why plain elements fail at an interface

-- Two materials meet at x = 1/3, and the right one conducts ten times better. We pick the true
-- solution, one formula for each layer; ife derives the source and the end values from it.
p = ife.problem{interfaces = 1/3, beta = {1, 10},
  exact = {"sin(3*x)", "sin(3*x)/10 + 0.9*sin(1)"}}

-- The flux beta u' is continuous, so the slope must drop tenfold at the interface: u has a kink.
-- Here are plain quadratic elements on a mesh that has no node there.
plain = p:solve{n = 4, degree = 2, method = "fem"}
print(ife.plot{{plain, label = "plain"}, {p:solve(), label = "true"}})

-- A polynomial cannot bend sharply inside an element. The error that this makes does not stay in
-- that element: it spreads over the whole domain.
print(plain:plot("error"))

-- Refining hardly helps. Quadratics should gain order 3 in L2 and order 2 in H1, but they get only
-- 1 and 1/2, and no higher degree would do better.
meshes = {8, 32, 128, 512}
print(p:study{n = meshes, degree = 2, method = "fem", norms = {"l2", "h1"}})

-- Immersed elements keep the same mesh and the same number of unknowns. Only the one element that
-- holds the interface changes: its shape functions get the kink built in. The full orders are back.
print(p:study{n = meshes, degree = 2, norms = {"l2", "h1"}})

-- The variables `p`, `plain` and `meshes` are yours now. Try `p:solve{n = 4}:plot("error")`, or go
-- on to those shape functions with `demo(2)`.
