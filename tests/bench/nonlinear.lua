-- How long nonlinear problems and systems take: scripts/run tests/bench/nonlinear.lua
local function time(name, repeats, work)
  local start, result = os.clock(), nil
  for _ = 1, repeats do result = work() end
  print(("%-44s %9.2f ms of processor time, estimate %.0e"):format(name,
    1000 * (os.clock() - start) / repeats, result.estimate or 0))
end

local bratu = ife.problem { unknown = "u", f = "exp(u)" }
time("Bratu, tol 1e-11", 1000, function() return bratu:solve { tol = 1e-11 } end)
time("a shock layer of width 1e-4", 10, function()
  return ife.problem { unknown = "y", beta = 1e-4, gamma = "-y", c = 1, left = -7 / 6, right = 1.5 }
    :solve()
end)

local function wave(x, t) return 1 / (1 + exp(x / sqrt(6) - 5 * t / 6)) ^ 2 end
local fisher = ife.problem { unknown = "u", domain = { -20, 40 }, f = "u*(1 - u)",
  left = function(t) return wave(-20, t) end, right = function(t) return wave(40, t) end }
time("Fisher's wave to t = 10", 10, function()
  return fisher:evolve { initial = wave, times = 10 }
end)
time("melting, with a peak 1/75 of the range wide", 1, function()
  return ife.problem { unknown = "T", capacity = "1 + 250/sqrt(pi)*exp(-(5*T)^2)", left = 10,
    right = { flux = 0 } }:evolve { initial = -5, times = 0.5 }
end)
time("a porous medium, with beta = u + 1e-4", 1, function()
  return ife.problem { unknown = "u", domain = { 0, 6 }, beta = "u + 1e-4", left = { flux = 0 } }
    :evolve { initial = "max(1 - x^2/6, 0)", times = 2 }
end)

local pair = ife.system { { unknown = "a", f = "-a*b", left = 1 }, { unknown = "b", f = "a - b" } }
for _, n in ipairs { 1000, 10000, 100000 } do
  time(("two unknowns on %d cubic elements"):format(n), 1, function()
    return pair:solve { n = n, degree = 3 }
  end)
end
