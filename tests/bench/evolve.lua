-- How long p:evolve takes, and the error that it reports: scripts/run tests/bench/evolve.lua
local DAY = 86400

local function evenly(count, last)
  local times = {}
  for k = 1, count do times[k] = last * k / count end
  return times
end

local function wall(outside)
  return { left = { h = 25, ambient = outside }, right = { h = 8, ambient = 20 }, layers = {
    { thickness = 0.1, beta = 0.8, capacity = 1.5e6 },
    { thickness = 0.08, beta = 0.04, capacity = 3e4 },
    { thickness = 0.15, beta = 1.4, capacity = 2e6 } } }
end

local CASES = {
  { "copper on iron, tol 1e-8",
    { domain = { 0, 0.8 }, interfaces = 0.4, beta = { 401, 80.2 },
      capacity = { 3439200, 3517900 }, left = 600 },
    { initial = 0, times = { 150, 1000 }, tol = 1e-8 } },
  { "slow middle layer, tol 1e-8",
    { interfaces = { 0.3, 0.7 }, beta = { 1, 0.1, 1 }, left = 1, right = 0.5 },
    { initial = 0, times = { 0.01, 0.1 }, tol = 1e-8 } },
  { "a quench at t = 1e-12, 1e-6 and 1", { left = 1 },
    { initial = 0, times = { 1e-12, 1e-6, 1 } } },
  { "a wall, hourly for 30 days", wall(function(t) return 10 + 8 * sin(2 * pi * t / DAY) end),
    { initial = 15, times = evenly(720, 30 * DAY) } },
  { "a wall, switched twice a day for a year",
    wall(function(t) return t % DAY < DAY / 2 and 15 or 5 end),
    { initial = 15, times = { 365 * DAY } } },
  { "f derived from a moving front", { exact = "tanh(50*(x - t))" }, { times = { 0.9 } } },
  { "10000 given elements of degree 3", { exact = "exp(-pi^2*t)*sin(pi*x)", f = 0 },
    { times = { 0.1 }, n = 10000, degree = 3 } },
}

for _, case in ipairs(CASES) do
  local start = os.clock()
  local history = ife.problem(case[2]):evolve(case[3])
  print(("%-40s %7.1f ms of processor time, %5d unknowns, error %.0e"):format(case[1],
    1000 * (os.clock() - start), history[1].unknowns, history.estimate or history[1]:error("linf")))
end
