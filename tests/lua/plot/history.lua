-- What the plots of a history put in their figures.
local figure = require "ife.figure"

local function view_of(picture) return figure.model(picture).panels[1] end

-- u = x + t, and 1 more beyond x = 0.3.
local problem = ife.problem { interfaces = { { at = 0.3, jump = 1 } },
  exact = { "x + t", "x + t + 1" } }
local function evolved(times) return problem:evolve { times = times, n = 2, tol = 1e-9 } end
local h = evolved { 0, 0.01, 0.1, 1 }

test("curves at successive times have shades in order", function()
  for i, series in ipairs(view_of(h:plot()).series) do expect.close(series.shade, (i - 1) / 3) end
end)

test("`at` draws each position against time", function()
  local view = view_of(h:plot { at = { 0, 0.5 } })
  expect.equal({ view.x.label, view.series[2].label }, { "t", "x = 0.5" })
  expect.equal(view.series[2].x, h.times)
  expect.close(view.series[2].y, { 1.5, 1.51, 1.6, 2.5 }, 1e-8)
  expect.close(view_of(h:plot("flux", { at = 1 })).series[1].y, { 1, 1, 1, 1 }, 1e-7)
  expect.close(view_of(h:plot("error", { at = 0.7 })).series[1].y, { 0, 0, 0, 0 }, 1e-8)
end)

test("a map holds the solution, with both sides of a jump", function()
  local view = view_of(h:plot("map"))
  expect.equal({ view.map.y, view.interfaces }, { h.times, { 0.3 } })
  for j, t in ipairs(view.map.y) do
    for i, x in ipairs(view.map.x) do
      local is_beyond = x > 0.3 or view.map.x[i - 1] == 0.3
      expect.close(view.map.z[j][i], x + t + (is_beyond and 1 or 0), 1e-8)
    end
  end
  expect.close({ view.z.low, view.z.high }, { 0, 3 }, 1e-8)
end)

test("the colours span what is in view, and clipping is noted once", function()
  local view = view_of(h:plot("map", { xlim = { 0.1, 0.3 }, ylim = { 0.7, 0.8 } }))
  expect.close({ view.z.low, view.z.high }, { 1.1, 1.3 }, 1e-8)
  expect.equal(view_of(h:plot("map", { log = "y" })).y.low, 0.01)
  expect.equal(view_of(ife.plot { h:plot("map", { zlim = { 0, 1 } }) }).note,
    "Each band is one of the 4 times. Colours are clipped to the bar's range.")
  for _, options in ipairs { { xlim = { 2, 3 } }, { ylim = { 2, 3 } } } do
    assert(tostring(h:plot("map", options)):find("Nothing to draw"))
  end
end)

test("thousands of uneven times are averaged into rows at their true places", function()
  local times = {}
  for k = 1, 2000 do times[k] = (k / 2000) ^ 2 end
  local view = view_of(evolved(times):plot("map"))
  expect.below(#view.map.y, #times)
  for j, t in ipairs(view.map.y) do expect.close(view.map.z[j][1], t, 1e-3) end
  expect.equal(view.note, "Close times are averaged.")
end)

test("options that do not fit the plot are refused", function()
  expect.error(function() h:plot("map", { at = 0.5 }) end, "takes no `at`")
  expect.error(function() h:plot { zlim = { 0, 1 } } end, "use ylim")
  expect.error(function() h:plot { at = {} } end, "at is empty")
  expect.error(function() h:plot { at = { 0, 2 } } end, "outside the domain")
  expect.error(function() h:plot("map", { zlim = { 1, 0 } }) end, "lower limit")
  expect.error(function() evolved { 0, 1 }:plot("map", { log = "y" }) end, "two or more times")
end)
