-- p:evolve follows fronts that travel, and conserves energy across them.
local numerics = require "support.numerics"
local reference = require "support.reference"

-- Takes the initial and end values from the wave.
local function follow(fields, wave, times, tol)
  local a, b = table.unpack(fields.domain)
  fields.unknown = "u"
  function fields.left(t) return wave(a, t) end
  function fields.right(t) return wave(b, t) end
  local h = ife.problem(fields):evolve { initial = wave, times = times, tol = tol }
  for k, t in ipairs(times) do
    reference.expect_within(tol, h[k], function(x) return wave(x, t) end, a, b)
  end
end

test("Fisher's wave, in Ablowitz and Zeppetella's closed form", function()
  for _, tol in ipairs { 1e-3, 1e-5, 1e-8 } do
    follow({ domain = { -20, 60 }, f = "u*(1 - u)" },
      function(x, t) return (1 + exp(x / sqrt(6) - 5 * t / 6)) ^ -2 end, { 1, 20 }, tol)
  end
end)

-- The integral at t = 50 of Fisher's u on [0, 150], by explicit differences with an error O(h^2).
local function population_by_differences(n)
  local h, steps, u, next_u = 150 / n, n * n // 100, { [n] = 0 }, { [n] = 0 }
  for i = 0, n - 1 do u[i] = exp(-(i * h) ^ 2) end
  for _ = 1, steps do
    u[-1] = u[1]
    for i = 0, n - 1 do
      local rate = (u[i - 1] - 2 * u[i] + u[i + 1]) / (h * h) + u[i] * (1 - u[i])
      next_u[i] = u[i] + 50 / steps * rate
    end
    u, next_u = next_u, u
  end
  local sum = u[0] / 2
  for i = 1, n do sum = sum + u[i] end
  return sum * h
end

-- The front is pulled by its far tail, where the least noise would grow like exp(t).
test("Fisher's front from a local start, against extrapolated differences", function()
  local u = ife.problem { unknown = "u", domain = { 0, 150 }, f = "u*(1 - u)",
    left = { flux = 0 } }:evolve { initial = "exp(-x^2)", times = 50 }[1]
  local extrapolated = (64 * population_by_differences(1000) - 20 * population_by_differences(500)
    + population_by_differences(250)) / 45
  expect.close(u:integral(), extrapolated, 5e-3)
  expect.equal(u.warnings, {})
end)

test("Nagumo's wave", function()
  for _, tol in ipairs { 1e-3, 1e-7 } do
    follow({ domain = { -20, 60 }, f = "u*(1 - u)*(u - 0.25)" },
      function(x, t) return 1 / (1 + exp(x / sqrt(2) - t / 4)) end, { 10, 120 }, tol)
  end
end)

test("Burgers' shock", function()
  for viscosity, tol in pairs { [0.05] = 1e-8, [0.01] = 1e-6, [0.002] = 1e-3 } do
    follow({ domain = { 0, 1 }, beta = viscosity, gamma = "u" },
      function(x, t) return (1 - tanh((x - 0.2 - t / 2) / (4 * viscosity))) / 2 end,
      { 0.1, 1 }, tol)
  end
end)

-- The wave of u_t = ((u + offset) u')' with speed 1 has u + offset log u = t + 0.2 - x, and the
-- flux -u.
test("a porous medium whose beta nearly vanishes ahead of the front", function()
  for offset, tol in pairs { [1e-2] = 1e-6, [1e-3] = 1e-4 } do
    local function wave(x, t)
      return exp(reference.bisect(function(s) return exp(s) + offset * s - (t + 0.2 - x) end,
        -1 / offset, 1))
    end
    local u = ife.problem { unknown = "u", beta = function(u) return u + offset end,
      left = { flux = "-u" } }:evolve { initial = function(x) return wave(x, 0) end, times = 0.5,
      tol = tol }[1]
    reference.expect_within(tol, u, function(x) return wave(x, 0.5) end)
  end
end)

test("Barenblatt's spreading mound, to within the offset", function()
  local function mound(x, t) return max(0, 1 - x ^ 2 / (6 * t ^ (2 / 3))) / t ^ (1 / 3) end
  local u = ife.problem { unknown = "u", domain = { 0, 6 }, beta = "abs(u) + 1e-6",
    left = { flux = 0 } }:evolve { initial = function(x) return mound(x, 1) end, times = 3,
    tol = 1e-3 }[1]
  reference.expect_within(1e-3, u, function(x) return mound(x, 4) end, 0, 6)
  expect.close(u:integral() / (2 * sqrt(6) / 3), 1, 1e-3)
end)

-- Boltzmann's similarity solution depends on x / sqrt(t) alone.
test("a porous medium that is wetted suddenly", function()
  local h = ife.problem { unknown = "u", beta = "u + 1e-3", left = 1 }:evolve { initial = 0,
    times = { 0.025, 0.1 }, tol = 1e-3 }
  reference.expect_within(1e-3, h[2], function(x) return h[1](x / 2) end)
  expect.below(-h[2]:min(), 1e-2)
  expect.close(h[2]:integral() / (-2 * 0.1 * h[2]:flux(0)), 1, 1e-2)
end)

local LATENT = 5

local function melting(width, fields)
  fields.unknown = "T"
  function fields.capacity(T) return 1 + LATENT * exp(-(T / width) ^ 2) / (width * sqrt(pi)) end
  return ife.problem(fields), function(T) return T + LATENT * erf(T / width) / 2 end
end

test("an apparent heat capacity stores the heat that flows in", function()
  for width, tol in pairs { [0.1] = 1e-6, [0.01] = 1e-4 } do
    local p, enthalpy = melting(width, { left = { flux = -4 }, right = { flux = 0 } })
    local u = p:evolve { initial = -1, times = 1, tol = tol }[1]
    local stored = numerics.integrate(function(x) return enthalpy(u(x)) - enthalpy(-1) end,
      linspace(0, 1, 201))
    expect.close(stored / 4, 1, 10 * tol)
    expect.equal(u.warnings, {})
  end
end)

test("uniform heating does not step over a narrow peak of capacity", function()
  for _, width in ipairs { 0.1, 1e-2, 1e-3, 1e-5 } do
    for _, tol in ipairs { 1e-3, 1e-6 } do
      local p = melting(width, { f = 1, left = { flux = 0 }, right = { flux = 0 } })
      local u = p:evolve { initial = -1, times = 10, tol = tol }[1]
      reference.expect_within(tol, u, function() return 9 - LATENT end)
    end
  end
end)
