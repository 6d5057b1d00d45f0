-- How long curves of a million pieces take: scripts/run tests/bench/curves.lua
local p = ife.problem { interfaces = 0.3, beta = { 1, 5 }, f = "sin(20*x)" }
local u, v = p:solve { n = 1e6, degree = 3 }, p:solve { n = 999999, degree = 2 }

local function time(name, work)
  local start = os.clock()
  work()
  print(("%-34s %5.2f s of processor time"):format(name, os.clock() - start))
end

time("u:max(), with making the curve", function() return u:max() end)
time("u:roots()", function() return u:roots() end)
time("u*u", function() return u * u end)
time("exp(u)", function() return exp(u) end)
time("u - v, on another mesh", function() return u - v end)
