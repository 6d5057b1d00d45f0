-- Compares a solution with a closed form.
local agreement = {}

--- Near an end at 0, at ordinary distances, and very far away.
agreement.HALF_LINE = { 0, 1e-9, 0.01, 0.3, 1, 2.5, 10, 100, 1e4, 1e9 }

--- Expects no warning, and an error at `xs` below `tol`, relative to the largest value there.
function agreement.within(tol, u, closed_form, xs)
  local wanted, size = {}, 0
  for i, x in ipairs(xs) do
    wanted[i] = closed_form(x)
    size = max(size, abs(wanted[i]))
  end
  expect.close(u(xs), wanted, tol * size)
  expect.equal(u.warnings, {})
end

return agreement
