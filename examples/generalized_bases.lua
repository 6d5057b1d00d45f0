-- Lesson 2: The generalized Legendre and Lobatto bases

-- On an element with no interface the shape functions are the Lobatto polynomials: two linear ones
-- for the nodes, and the integrals of the Legendre polynomials, which vanish at both ends.
standard = ife.basis{degree = 3}
print(standard:plot("lobatto"))

-- Now let beta jump from 1 to 5 inside the element. The generalized Legendre polynomials are
-- orthogonal with the weight 1/beta. They are still polynomials, but their roots move to the left,
-- where the weight is greater.
B = ife.basis{degree = 3, interfaces = 0.15, beta = {1, 5}}
print(B:plot("legendre"))

-- Dividing them by beta and integrating gives the generalized Lobatto polynomials. Each of these
-- has a kink at the interface.
print(B:plot("lobatto"))

-- The solution has the same kink. The slope drops by a factor of five, so the flux, which is beta
-- times the slope, is the same on both sides.
print(1 * B:lobatto_derivative(3, 0.15, "-"))
print(5 * B:lobatto_derivative(3, 0.15, "+"))

-- The roots of the last Legendre polynomial are the Gauss points, and the roots of the last Lobatto
-- polynomial are the Lobatto points. Compare the standard Gauss points with the generalized ones.
print(standard:points("gauss"))
print(B:points("gauss"))
print(B:points("lobatto"))

-- Try another `beta` or more `interfaces`. `demo(3)` shows what is special about those points.
