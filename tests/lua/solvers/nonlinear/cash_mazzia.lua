-- The scalar nonlinear problems of J. R. Cash and F. Mazzia's test set for boundary value solvers,
-- solved with no guess and compared with closed forms or with multiple shooting.
local reference = require "support.reference"

local EPSILONS, TOLERANCES = { 0.1, 0.03, 0.01 }, { 1e-4, 1e-9 }

-- make(eps) gives the fields, and either `truth` or `curvature`, which is y'' as a function.
local function problem(number, parameters, make)
  test("problem " .. number, function()
    for _, eps in ipairs(parameters) do
      local fields, check = make(eps)
      fields.unknown = "y"
      local p = ife.problem(fields)
      local truth = check.truth
        or reference.shoot(check.curvature, fields.left, fields.right, p:solve { tol = 1e-8 })
      for _, tol in ipairs(TOLERANCES) do
        reference.expect_within(tol, p:solve { tol = tol }, truth)
      end
    end
  end)
end

-- eps y'' = right_side(x, y, y')
local function explicit(eps, left, right, right_side)
  local fields = { beta = eps, left = left, right = right }
  function fields.f(x, y, y_x) return -right_side(x, y, y_x) end
  return fields, { curvature = function(x, y, slope) return right_side(x, y, slope) / eps end }
end

problem(19, EPSILONS, function(eps)
  return explicit(eps, 0, 0, function(x, y, slope)
    return pi / 2 * sin(pi * x / 2) * exp(2 * y) - exp(y) * slope
  end)
end)

problem(20, EPSILONS, function(eps)
  local function truth(x) return 1 + eps * log(cosh((x - 0.745) / eps)) end
  return { beta = eps, f = "y_x^2 - 1", left = truth(0), right = truth(1) }, { truth = truth }
end)

problem(21, EPSILONS, function(eps)
  local function truth(x) return exp(-x / sqrt(eps)) end
  return { beta = eps, c = "1 + y", f = function(x) return truth(2 * x) end, left = 1,
    right = truth(1) }, { truth = truth }
end)

problem(22, EPSILONS, function(eps)
  return explicit(eps, 0, 0.5, function(_, y, slope) return -slope - y ^ 2 end)
end)

-- Troesch's problem.
problem(23, { 1, 5, 7 }, function(mu)
  return explicit(1, 0, 1, function(_, y) return mu * sinh(mu * y) end)
end)

-- A shock in a nozzle of area 1 + x^2, for a gas whose ratio of specific heats is 1.4.
problem(24, EPSILONS, function(eps)
  return explicit(eps, 0.9129, 0.375, function(x, y, slope)
    local area, widening = 1 + x ^ 2, 2 * x
    return ((1.2 - eps * widening) * y * slope - slope / y - widening / area * (1 - 0.2 * y ^ 2))
      / (area * y)
  end)
end)

-- Lagerstrom and Cole's eps y'' + y y' - y = 0, whose end values decide where its layers lie.
local END_VALUES = { { -1 / 3, 1 / 3 }, { 1, -1 / 3 }, { 1, 1 / 3 }, { 1, 1.5 }, { 0, 1.5 },
  { -7 / 6, 1.5 } }
for i, ends in ipairs(END_VALUES) do
  problem(24 + i, EPSILONS, function(eps)
    return { beta = eps, gamma = "-y", c = 1, left = ends[1], right = ends[2] },
      { curvature = function(_, y, slope) return y * (1 - slope) / eps end }
  end)
end

-- Bratu's problem, whose fold is at 3.5138.
problem(34, { 1, 3.5 }, function(lambda)
  local theta = reference.bisect(function(s) return s - sqrt(2 * lambda) * cosh(s / 4) end, 0, 4.79)
  return { f = function(y) return lambda * exp(y) end },
    { truth = function(x) return 2 * log(cosh(theta / 4) / cosh((x - 0.5) * theta / 2)) end }
end)
