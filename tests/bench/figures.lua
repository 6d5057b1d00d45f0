-- How long plotting and saving take on a million elements: scripts/run tests/bench/figures.lua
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
os.remove(timed("saving u as csv", function() return u:save(stem .. ".csv") end))
os.remove(stem)
