-- Ends at which beta vanishes or a coefficient is infinite, against closed forms.
local shell = require "support.shell"
local within = require("support.agreement").within

local FIRST_ZERO_OF_J0 = 2.404825557695773

local function solved(fields) return ife.problem(fields):solve() end

-- I0(2 sqrt(z))
local function bessel(z)
  local sum, term = 0, 1
  for k = 1, 40 do sum, term = sum + term, term * z / k ^ 2 end
  return sum
end

test("a triangular fin stays bounded at its tip, on either side", function()
  within(1e-10, solved { beta = "x", c = 4, right = 1 },
    function(x) return bessel(4 * x) / bessel(4) end, { 0, 1e-15, 1e-9, 0.3, 1 })
  within(1e-10, solved { beta = "1 - x", c = 4, left = 1 },
    function(x) return bessel(4 - 4 * x) / bessel(4) end, { 0, 0.3, 1 - 1e-5, 1 - 1e-9, 1 })
end)

test("the principal solution is the smaller one", function()
  within(1e-10, solved { beta = "x^2", c = 0.75, right = 1 }, sqrt, { 0, 1e-20, 1e-9, 0.3, 1 })
  within(1e-10, solved { c = "2/x^2", f = "2/x^2", right = 2 },
    function(x) return 1 + x ^ 2 end, { 0, 1e-20, 1e-9, 0.3, 1 })
end)

test("an end that is regular enough takes its condition, and any other warns", function()
  within(1e-10, solved { domain = { 1, 2 }, beta = "sqrt(x - 1)", left = 3, right = 4 },
    function(x) return 3 + sqrt(x - 1) end, { 1, 1 + 1e-12, 1 + 1e-6, 1.5, 2 })
  within(1e-10, solved { f = "x^-0.99" },
    function(x) return (x - x ^ 1.01) / 0.0101 end, { 0, 1e-9, 0.3, 1 })
  local fin = solved { beta = "x", c = 4, left = 2, right = 1 }
  shell.contains(fin.warnings[1], "left is ignored")
  expect.close(fin(0), 1 / bessel(4), 1e-10)
end)

test("Legendre's operator in steady, nonlinear and time-dependent problems", function()
  local p, xs = ife.problem { domain = { -1, 1 }, beta = "1 - x^2" }, { -1, -0.3, 0.999999, 1 }
  within(1e-10, p:with { c = 1, f = "3*x" }:solve(), function(x) return x end, xs)
  within(1e-10, p:with { c = 1, exact = "exp(x)" }:solve(), exp, xs)
  within(1e-10, p:with { unknown = "u", f = "2*x + (x + 2)^3 - u^3" }:solve { guess = 2 },
    function(x) return x + 2 end, xs)
  within(1e-8, p:evolve { initial = "x^2", times = 0.1, tol = 1e-8 }[1],
    function(x) return 1 / 3 + (x ^ 2 - 1 / 3) * exp(-0.6) end, xs)
  within(1e-8, p:eigs { count = 4 }.modes[4],
    function(x) return -sqrt(3.5) * (5 * x ^ 3 - 3 * x) / 2 end, xs)
end)

test("a hanging chain of any length and weight swings freely at its tip", function()
  require("support.random").each(40, function(i)
    local length = i == 1 and 0.19965409092840045 or 0.1 + math.random() -- the first rounds badly
    local e = ife.problem { domain = { 1 - length, 1 },
      beta = function(x) return (1 - x) / length end }:eigs { count = 1 }
    expect.close(e.values[1] * (2 * length / FIRST_ZERO_OF_J0) ^ 2, 1, 1e-10)
  end)
end)

test("Chebyshev's operator has an infinite weight", function()
  local e = ife.problem { domain = { -1, 1 }, beta = "sqrt(1 - x^2)", capacity = "1/sqrt(1 - x^2)",
    left = { flux = 0 }, right = { flux = 0 } }:eigs { count = 4 }
  expect.close(e.values, { 0, 1, 4, 9 }, 1e-9)
end)

-- The first zero of J_nu is that of J_0, plus 1.5428897 nu, to the first order in nu.
test("near the critical -1/(4 x^2) the eigenvalue is right, or within its warning", function()
  for _, excess in ipairs { 0, 2 ^ -46, 2 ^ -40 } do
    for _, origin in ipairs { 0, 1 } do
      local e = ife.problem { c = function(x) return (excess - 0.25) / (x - origin) ^ 2 end }
        :eigs { count = 1 }
      local wanted = (FIRST_ZERO_OF_J0 + 1.5428897 * sqrt(excess)) ^ 2
      local allowed = e.warnings[1] and e.estimate or 1e-10
      expect.close(e.values[1], wanted, allowed * wanted)
    end
  end
end)

test("where there is no lowest eigenvalue, the error says so", function()
  for _, c in ipairs { "-0.251/x^2", "-1/(1 - x)^2", "-1/x^3" } do
    expect.error(function() ife.problem { c = c }:eigs() end, "no lowest eigenvalue")
  end
end)
