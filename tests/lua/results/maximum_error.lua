-- u:error("max") finds the true maximum, wherever it lies.
local rand = require "support.random"

test("it has the closed form of an interpolation error", function()
  -- x - x^3 is largest at 1/sqrt(3), which no sample holds.
  local u = ife.problem { exact = "x^3" }:solve { n = 1, degree = 1 }
  expect.close(u:error("max"), 2 / sqrt(27), 1e-15)
  expect.close(u:error("max", { quantity = "flux" }), 2, 1e-15)
end)

test("it finds a spike between the samples, and the limit at a jump", function()
  local zero = { n = 3, degree = 1 }
  local spike = ife.problem { exact = "exp(-((x - 0.4123)/1e-4)^2)" }:solve(zero)
  expect.close({ spike:error("linf"), spike:error("max") }, { 0, 1 }, 1e-8)
  local saw = ife.problem { f = 0, interfaces = { { at = 0.4123, jump = -1 } } }:solve(zero)
  expect.close(ife.problem {}:solve(zero):error("max", { against = saw }), 1 - 0.4123, 1e-14)
  saw = ife.problem { f = 0, interfaces = { { at = 0.8123, jump = -1 } } }:solve(zero)
  expect.close(ife.problem {}:solve(zero):error("max", { against = saw }), 0.8123, 1e-14)
end)

test("it agrees with the extrema of the difference as a curve", function()
  rand.each(40, function()
    local at, k = rand.between(0.1, 0.9), rand.between(2, 30)
    local exact = { function(x) return sin(k * x) end,
      function(x) return sin(k * at) + (sin(k * x) - sin(k * at)) / 5 end }
    local problem = ife.problem { interfaces = at, beta = { 1, 5 }, c = 1, exact = exact }
    local function solve()
      return problem:solve { n = math.random(20), degree = math.random(5),
        method = rand.one_of { "ife", "enriched", "fem" } }
    end
    local u, v = solve(), solve()
    expect.close(u:error("max"), abs(u - ife.curve { exact, interfaces = at }):max(), 1e-13)
    expect.close(u:error("max", { against = v, quantity = "derivative" }),
      abs(u:derivative() - v:derivative()):max(), 1e-11)
    assert(u:error("max") >= u:error("linf"))
  end)
end)

test("the paper's sample is 12% short at degree 5, and quad precision goes further", function()
  local problem = ife.problem { interfaces = pi / 6, beta = { 1, 5 }, gamma = 1, c = 1,
    exact = { "cos(x)", "cos(x)/5 + 0.8*cos(pi/6)" } }
  local u = problem:solve { n = 8, degree = 5 }
  expect.close(u:error("linf") / u:error("max"), 0.88, 0.005)
  if not package.preload["ife.engine_quad"] then return end
  local s = problem:study { n = { 64, 256 }, degree = 7, norms = "max", precision = "quad" }
  expect.close({ s.rates.max, s.predicted.max }, { 8, 8 }, 0.05)
end)
