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

local hours, outside = linspace(0, 8760, 8761), {}
for i, hour in ipairs(hours) do outside[i] = 10 + 8 * sin(hour * pi / 12) + 3 * sin(hour ^ 2) end
local weather = ife.curve { x = hours, y = outside }
local wall = ife.problem { domain = { 0, 0.3 }, beta = 0.8, capacity = 1.5e6, right = 20,
  left = { h = 25, ambient = function(t) return weather(t / 3600) end } }
time("a wall under a year of weather", function()
  return wall:evolve { initial = 15, times = { 8760 * 3600 } }
end)
