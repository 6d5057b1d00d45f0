-- How long nonlinear problems and systems take: scripts/run tests/bench/nonlinear.lua
local harness = dofile((arg[0]:gsub("[^/]*$", "harness.lua")))

local estimated, timed = harness.estimated, harness.timed

-- The largest error at 1001 points, relative to the largest true value.
local function error_of(u, exact, from, to)
  local miss, size = 0, 0
  for _, x in ipairs(linspace(from, to, 1001)) do
    miss, size = max(miss, abs(u(x) - exact(x))), max(size, abs(exact(x)))
  end
  return miss / size
end

local function bratu(rounds, repeats, options)
  local problem = ife.problem { unknown = "u", f = "exp(u)" }
  local seconds, u = timed(rounds, repeats, function() return problem:solve(options) end)
  local theta = ife.root(function(z) return z - sqrt(2) * cosh(z / 4) end, 0, 3)
  local function exact(x) return 2 * log(cosh(theta / 4) / cosh((x - 0.5) * theta / 2)) end
  return seconds, error_of(u, exact, 0, 1)
end

local function fisher(rounds, options)
  local function wave(x, t) return 1 / (1 + exp(x / sqrt(6) - 5 * t / 6)) ^ 2 end
  local problem = ife.problem { unknown = "u", domain = { -20, 40 }, f = "u*(1 - u)",
    left = function(t) return wave(-20, t) end, right = function(t) return wave(40, t) end }
  options.initial, options.times, options.tol = wave, 10, 1e-6
  local seconds, history = timed(rounds, 1, function() return problem:evolve(options) end)
  return seconds, error_of(history[1], function(x) return wave(x, 10) end, -20, 40)
end

local WORK = {}

function WORK.bratu() return bratu(20, 500, { tol = 1e-11 }) end

function WORK.fisher() return fisher(50, {}) end

function WORK.shock()
  return estimated(ife.problem { unknown = "y", beta = 1e-4, gamma = "-y", c = 1, left = -7 / 6,
    right = 1.5 }, "solve")
end

function WORK.latent_peak()
  return estimated(ife.problem { unknown = "T", capacity = "1 + 250/sqrt(pi)*exp(-(5*T)^2)",
    left = 10, right = { flux = 0 } }, "evolve", { initial = -5, times = 0.5 })
end

function WORK.porous()
  return estimated(ife.problem { unknown = "u", domain = { 0, 6 }, beta = "u + 1e-4",
    left = { flux = 0 } }, "evolve", { initial = "max(1 - x^2/6, 0)", times = 2 })
end

-- Neumann's problem: a half space at -1/2 melts from a wall at 1. The error is that of the front.
function WORK.stefan(count)
  local problem = ife.problem { domain = { 0, huge }, left = 1,
    interfaces = { at = 0, value = 0, latent = 1 } }
  local options = { initial = -0.5, times = count and linspace(1 / count, 1, count) or 1 }
  local seconds, history = timed(5, 1, function() return problem:evolve(options) end)
  local lambda = ife.root(function(z)
    return exp(-z * z) * (1 / erf(z) - 0.5 / erfc(z)) - z * sqrt(pi)
  end, 1e-9, 5)
  return seconds, abs(history[#history].interfaces[1] / (2 * lambda) - 1)
end

function WORK.bratu_elements(n) return bratu(3, 1, { n = n, degree = 3 }) end

function WORK.fisher_elements(n) return fisher(3, { n = n, degree = 3 }) end

local function pair()
  return ife.system { { unknown = "a", f = "-a*b", left = 1 }, { unknown = "b", f = "a - b" } }
end

function WORK.pair_elements(n) return estimated(pair(), "solve", { n = n, degree = 3 }) end

function WORK.pair_in_time_elements(n)
  local initial = { a = "1 - x", b = "sin(pi*x)" }
  return estimated(pair(), "evolve", { initial = initial, times = 0.1, n = n, degree = 3 })
end

-- One front, and many fixed interfaces ahead of it.
function WORK.stefan_layers(count)
  local interfaces = { { at = 0.1, value = 0, latent = 1 } }
  for k = 1, count do interfaces[k + 1] = 1 + k / (count + 1) end
  return estimated(ife.problem { domain = { 0, 2 }, interfaces = interfaces, left = 1, right = -1 },
    "evolve", { initial = "max(1 - 10*x, (0.1 - x)/1.9)", times = 0.1 })
end

-- Layers of liquid and solid by turns.
function WORK.stefan_fronts(count)
  local interfaces, initial = {}, { "2*sin(pi*x)" }
  for k = 1, count do
    interfaces[k] = { at = k, value = 0, latent = k % 2 == 1 and 1 or -1 }
    initial[k + 1] = k % 2 == 1 and "sin(pi*x)" or "2*sin(pi*x)"
  end
  return estimated(ife.problem { domain = { 0, count + 1 }, interfaces = interfaces }, "evolve",
    { initial = initial, times = 0.1 })
end

harness.run(WORK, { "shock", "latent_peak", "porous", "stefan", { "bratu_elements", 10000 },
  { "pair_elements", 10000 }, { "fisher_elements", 1000 }, { "pair_in_time_elements", 1000 },
  { "stefan", 100 }, { "stefan_layers", 100 }, { "stefan_fronts", 3 } })
