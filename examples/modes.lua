-- Lesson 7: Eigenvalues, from a layered string to tunnelling between wells

-- A string is nine times as heavy on its right half. Its squared frequencies are the eigenvalues
-- of -u'' = lambda capacity u, and `eigs` chooses a mesh that gives them to ten digits.
p = ife.problem{interfaces = 0.5, capacity = {1, 9}}
e = p:eigs{count = 4}
print(e)

-- The wavelength in the heavy half is a third of that in the light half. The fourth mode has one
-- half-wave on the left and three on the right, so its eigenvalue is (2 pi)^2.
print(e:plot())
print(e.values[4], (2*pi)^2)

-- On your own mesh, which need not fit the interface, the order of convergence is twice the degree.
-- At degree 2, tripling the number of elements divides the error by about 81.
function eigenvalue_error(n)
  return p:eigs{count = 1, n = n}.values[1] - e.values[1]
end
print(eigenvalue_error(15) / eigenvalue_error(45))

-- Now c is a potential, with two wells and a barrier between them. Each level of a single well
-- splits into an even mode and an odd one.
function wells(gap)
  local well, barrier = {thickness = 1}, {thickness = gap, c = 100}
  return ife.problem{layers = {well, barrier, well}}
end
print(wells(0.2):eigs{count = 2}:plot())

-- The splitting decreases exponentially with the gap, until the two levels agree to every digit.
-- You still get both, with orthogonal modes, because the solver counts the eigenvalues first.
for _, gap in ipairs{0.2, 1, 2, 5} do
  local pair = wells(gap):eigs{count = 2}.values
  print(("gap %-3g  %.13f  %.13f"):format(gap, pair[1], pair[2]))
end

-- Each mode is an ordinary solution. Try `e.modes[2]:flux(0.5)`, or `e:plot("flux")`.
