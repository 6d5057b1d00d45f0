-- Lesson 3: Superconvergence, seen in the error curve

-- Here is a problem with diffusion, convection and reaction, and an interface at pi/6 that no
-- uniform mesh will ever fit. We solve it with four quadratic elements.
p = ife.problem{interfaces = pi/6, beta = {1, 5}, gamma = 1, c = 1,
  exact = {"cos(x)", "cos(x)/5 + 0.8*cos(pi/6)"}}
u = p:solve{n = 4, degree = 2}

-- The error oscillates in every element, and it crosses zero almost exactly at the marked points.
-- These are the Lobatto points, which are known in advance, even in the interface element.
print(u:plot("error"))

-- The maximum error is therefore much larger than the largest error at those points.
print(u:error("linf"), u:error("lobatto"))

-- The flux beta u' is unusually accurate at a different set of points, the Gauss points.
print(u:plot("flux_error"))

-- The gain is one full order. At degree 2, u has order 3 overall but order 4 at the Lobatto points.
-- Its derivative has order 2 overall, but the flux has order 3 at the Gauss points.
s = p:study{n = {8, 16, 32, 64}, degree = 2,
  norms = {"linf", "lobatto", "h1", "gauss"}}
print(s)

-- On logarithmic axes, the order is the slope of the line.
print(s:plot())

-- Try `p:solve{n = 4, degree = 3}:plot("error")`, or save a figure with
-- `u:plot("error"):save("error.pdf")`. Next is `demo(4)`.
