-- How long plotting and saving take on a million elements, and on a year of hourly times:
-- scripts/run tests/bench/figures.lua
local ALPHA = pi / 6
local problem = ife.problem { interfaces = ALPHA, beta = { 1, 5 }, gamma = 1, c = 1,
  exact = { cos, function(x) return cos(x) / 5 + 0.8 * cos(ALPHA) end } }
local u = problem:solve { n = 1000000, degree = 3 }
local stem = os.tmpname()

local function timed(name, work)
  local start = os.clock()
  local result = work()
  print(("%-22s %6.0f ms of processor time"):format(name, 1000 * (os.clock() - start)))
  return result
end

timed("u:plot()", function() return u:plot() end)
local figure = timed('u:plot("error")', function() return u:plot("error") end)
timed("printing that", function() return tostring(figure) end)
for _, format in ipairs { "pdf", "svg", "png" } do
  local path = stem .. "." .. format
  os.remove(timed("saving it as " .. format, function() return figure:save(path) end))
end

local hours = {}
for k = 1, 8760 do hours[k] = k / 24 end
local year = ife.problem { interfaces = 0.3, beta = { 0.05, 0.005 }, right = 20,
  left = "10 - 10*cos(2*pi*t/365) + 5*sin(2*pi*t)" }
  :evolve { initial = 10, times = hours, n = 10, degree = 3, tol = 1e-3 }
local map = timed('h:plot("map")', function() return year:plot("map") end)
timed("printing that", function() return tostring(map) end)
for _, format in ipairs { "pdf", "svg", "png" } do
  os.remove(timed("saving it as " .. format, function() return map:save(stem .. "." .. format) end))
end
os.remove(stem)
