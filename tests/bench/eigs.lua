-- How long p:eigs takes, and with what error: scripts/run tests/bench/eigs.lua
local varying = ife.problem { interfaces = pi / 6, beta = { "1 + x", 5 }, c = "sin(x)" }
local layered = varying:with { beta = { 1, 5 }, c = 1 }

local function timed(name, problem, options, reference)
  local start = os.clock()
  local values = problem:eigs(options).values
  local seconds, miss = os.clock() - start, 0
  for k, value in ipairs(values) do miss = max(miss, abs(value / reference(k) - 1)) end
  print(("%-42s %8.1f ms of processor time, error %.0e"):format(name, 1000 * seconds, miss))
end

local function chosen(problem)
  local values = problem:eigs { count = 10, tol = 1e-13 }.values
  return function(k) return values[k] end
end

local function string_value(k) return (k * pi) ^ 2 end

timed("10 modes, 1e5 elements, degree 2", layered, { count = 10, n = 1e5 }, chosen(layered))
timed("the same at degree 3, beta and c varying", varying, { count = 10, n = 1e5, degree = 3 },
  chosen(varying))
timed("10 modes, 1e6 elements, degree 2", layered, { count = 10, n = 1e6 }, chosen(layered))
for _, count in ipairs { 10, 100, 1000 } do
  timed(count .. " modes of a string, mesh chosen", ife.problem {}, { count = count }, string_value)
end
