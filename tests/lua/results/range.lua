-- Results whose squares or intermediate values are beyond the range of a double.

-- Linear elements interpolate x^2, so the error in each is s (h - s), for s from 0 to h.
test("norms of errors are right in any units", function()
  for _, size in ipairs { 1e-300, 1e-175, 1, 1e175, 1e300 } do
    local problem = ife.problem { domain = { 0, 1 }, exact = function(x) return size * x ^ 2 end }
    local errors = problem:solve { n = 10, degree = 1 }:errors()
    expect.close(errors.l2 / size * 100 * sqrt(30), 1, 1e-12)
    expect.close(errors.h1 / size * 10 * sqrt(3), 1, 1e-12)
  end
end)

test("an integral over a million elements loses nothing", function()
  local u = ife.problem { domain = { 0, 1 }, left = 0.1, right = 0.1 }:solve { n = 1e6, degree = 1 }
  expect.close(u:integral(), 0.1, 1e-16)
end)

test("a derivative may overflow on the way to a modest value", function()
  local u = ife.problem { domain = { -1, 1 }, exact = "1 / (1 + exp(1000*x))" }:solve()
  expect.equal(u.warnings, {})
  expect.close(u(0.001), 1 / (1 + exp(1)), 1e-9)
end)
