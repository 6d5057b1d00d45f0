-- Which solution Newton's method finds, and what it says when there is none.
local rand = require "support.random"
local reference = require "support.reference"

-- Bratu's solutions have theta = sqrt(2 lambda) cosh(theta / 4); the branches meet at the fold.
local FOLD_THETA = 4 * reference.bisect(function(s) return s * tanh(s) - 1 end, 1, 2)
local FOLD = FOLD_THETA ^ 2 / (2 * cosh(FOLD_THETA / 4) ^ 2)

local function bratu(lambda)
  return ife.problem { unknown = "u", f = function(u) return lambda * exp(u) end }
end

local function branch(lambda, far_theta)
  local theta = reference.bisect(function(s) return s - sqrt(2 * lambda) * cosh(s / 4) end,
    FOLD_THETA, far_theta)
  return function(x) return 2 * log(cosh(theta / 4) / cosh((x - 0.5) * theta / 2)) end
end

test("Bratu's lower branch is found unaided, up to the fold", function()
  for _, lambda in ipairs { 1e-3, 1, 3, FOLD - 1e-2, FOLD - 1e-4, FOLD - 1e-6 } do
    for _, tol in ipairs { 1e-4, 1e-9 } do
      reference.expect_within(tol, bratu(lambda):solve { tol = tol }, branch(lambda, 0))
    end
  end
end)

test("a guess picks the upper branch, and a sweep stays on it", function()
  local u = "8*x*(1 - x)"
  for _, lambda in ipairs { 3, 2.5, 2, 1.5, 1, 0.7, 0.5, 0.3, 0.2 } do
    u = bratu(lambda):solve { guess = u }
    reference.expect_within(1e-10, u, branch(lambda, 100))
  end
end)

test("beyond the fold no iterate is returned, at any tolerance or on a given mesh", function()
  for _, lambda in ipairs { FOLD + 1e-5, 3.52, 4, 100 } do
    for _, options in ipairs { {}, { tol = 1e-3 }, { n = 16, degree = 4 } } do
      expect.error(function() bratu(lambda):solve(options) end, "converge")
    end
  end
end)

test("an inflow that a saturating sink cannot absorb has no steady state", function()
  local p = ife.problem { unknown = "u", f = "-tanh(u)", left = { flux = 0 }, right = { flux = 2 } }
  expect.error(function() p:solve() end, "converge")
end)

test("a good guess saves iterations, and a linear problem takes none", function()
  local p = ife.problem { unknown = "y", f = "-5*sinh(5*y)", right = 1 }
  local unaided = p:solve()
  local aided = p:solve { guess = unaided }
  expect.below(aided.iterations, unaided.iterations)
  expect.close(aided(0.9), unaided(0.9), 1e-9)
  expect.equal(ife.problem { f = 1 }:solve().iterations, 0)
end)

test("a guess picks among three states of a bistable reaction", function()
  local p = ife.problem { unknown = "u", f = "u*(u - 1)*(3 - u)", left = { flux = 0 },
    right = { flux = 0 } }
  for guess, state in pairs { [0.1] = 0, [1.1] = 1, [4] = 3 } do
    expect.close(p:solve { guess = guess }(0.3), state, 1e-10)
  end
end)

-- u'' = rate u / (K + u) also has solutions below -K, which mean nothing. Its first integral is
-- u'^2 / 2 = rate (u - K log(K + u)) + constant.
test("saturating uptake stays non-negative however small K is", function()
  rand.each(30, function()
    local K, rate = rand.magnitude(-7, -1), rand.magnitude(0, 3)
    local tol = rand.one_of { 1e-4, 1e-7, 1e-10 }
    local solution = ife.problem { unknown = "u", left = { flux = 0 }, right = 1,
      f = function(u) return -rate * u / (K + u) end }:solve { tol = tol }
    expect.below(-solution:min(), 10 * tol)
    local least = max(solution(0), 0)
    local slope = sqrt(2 * rate * (1 - least - K * log((K + 1) / (K + least))))
    expect.close(solution:flux(1) / slope, 1, 10 * tol)
    expect.equal(solution.warnings, {})
  end)
end)

test("uptake of order one half leaves a dead core", function()
  local p = ife.problem { unknown = "u", left = { flux = 0 }, right = 1,
    f = function(u) return u > 0 and -48 * sqrt(u) or 0 end }
  reference.expect_within(1e-6, p:solve { tol = 1e-6 }, function(x)
    return max(2 * x - 1, 0) ^ 4
  end)
end)

test("a function that cannot be traced gives the same solution", function()
  local function opaque(value) return (string.unpack("d", string.pack("d", value))) end
  local lower = ife.problem { unknown = "u", f = function(u) return 3 * exp(opaque(u)) end }
  reference.expect_within(1e-10, lower:solve(), branch(3, 0))
  local wall = ife.problem { unknown = "T", beta = function(T) return 1 + opaque(T) end, left = 2,
    right = { flux = function(T) return -2.5 * opaque(T) ^ 4 end } }
  reference.expect_within(1e-10, wall:solve(), function(x) return sqrt(9 - 5 * x) - 1 end)
  local decay = ife.problem { unknown = "u", left = { flux = 0 }, right = { flux = 0 },
    f = function(_, t, u) return -2 * opaque(t) * opaque(u) ^ 2 end }
  reference.expect_within(1e-6, decay:evolve { initial = 1, times = 2 }[1], function()
    return 1 / 5
  end)
end)
