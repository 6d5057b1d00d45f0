-- Plots of the results that hold several solutions: spectra and histories.
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local figure = require "ife.figure"
local history = require "ife.results.history"
local panel = require "ife.figure.panel"
local plot_map = require "ife.plot.map"
local positions = require "ife.results.positions"
local solution = require "ife.results.solution"
local solutions = require "ife.plot.solution"

local sequence = {}

local MOST_CURVES = 6 -- more cannot be told apart in a terminal
local MOST_MARKED = 20 -- times; markers show that the lines between so few are not computed

--- e:plot(what, options): the first modes, or their fluxes.
---@param state table a spectrum's
---@param what any
---@param options any
---@return Figure
function sequence.spectrum(state, what, options)
  if options == nil and check.is_plain(what) then what, options = nil, what end
  if what ~= nil then check.choice("what", what, fields.choices.plot_modes) end
  local values, shown, labels = state.report.values, {}, {}
  for k = 1, math.min(#values, MOST_CURVES) do
    shown[k] = require("ife.results.spectrum").modes(state)[k]
    labels[k] = ("%d: λ = %s"):format(k, (("%.5g"):format(values[k]):gsub("%-", "−")))
  end
  local title = #shown > 1 and "Modes" or "Mode"
  if #shown < #values then title = ("Modes 1 to %d of %d"):format(#shown, #values) end
  return solutions.many(shown, labels, what, options, title)
end

-- Marks the fronts on the profiles at the times numbered `shown`, in place of lines across.
local function mark_fronts(view, state, what, shown)
  local marks = { x = {}, y = {}, style = "points", label = "front", colour = 0, shape = 0 }
  for _, front in ipairs(state.fronts) do
    for _, k in ipairs(shown) do
      local x = front.positions[k]
      table.insert(marks.x, x)
      table.insert(marks.y, solutions.curve(view, state.states[k], what, { x }).y[1])
    end
  end
  view.x.margin = view.x.margin or 0
  table.insert(view.series, marks)
  solutions.leave_out_fronts(view, state)
end

-- One curve for each time, or for a few of them if they are many.
local function profiles(state, what, options)
  local times, shown, labels = state.times, {}, {}
  local numbers = history.spread(#times, MOST_CURVES)
  for i, k in ipairs(numbers) do
    shown[i] = state.states[k]
    labels[i] = ("t = %.6g"):format(times[k])
  end
  local title
  if #shown == 1 then title = labels[1] end
  if #shown < #times then title = ("%d of %d times"):format(#shown, #times) end
  local view = solutions.panel_of(shown, labels, what, options, title, true)
  if state.fronts[1] then mark_fronts(view, state, what, numbers) end
  return figure.new { view }
end

local function style_in_time(state) return #state.times <= MOST_MARKED and "both" or "line" end

local function fronts_against_time(state, options)
  local view, fronts = panel.new(options), history.fronts(state, 'h:plot("front")')
  for i, front in ipairs(fronts) do
    view.series[i] = { x = state.times, y = front.positions, style = style_in_time(state),
      label = fronts[2] and front.name }
  end
  view.x.label, view.y.label = view.x.label or "t", view.y.label or "position of the front"
  return figure.new { view }
end

local function read_places(u, at)
  local state = solution.private[u]
  if type(at) == "number" then return { positions.read(state, at, "at") } end
  local places = positions.read_list(state, "at", at)
  if #places == 0 then check.fail("at is empty; list the positions, as in at = {0, 0.5}") end
  return places
end

-- One curve against time for each of the positions `at`.
local function against_time(state, what, options)
  local view, places = panel.new(options), read_places(state.states[1], options.at)
  local style = style_in_time(state)
  for i, x in ipairs(places) do
    local label = ("x = %.6g"):format(tonumber(x)):gsub("%-", "−")
    view.series[i] = { x = state.times, y = {}, style = style, label = label }
  end
  for k, u in ipairs(state.states) do
    local values = solutions.curve(view, u, what, places).y
    for i, value in ipairs(values) do view.series[i].y[k] = value end
  end
  view.x.label = view.x.label or "t"
  solutions.label_quantity(view, state.states[1], what)
  return figure.new { view }
end

--- h:plot(what, options); `what` may be left out.
---@param state table a history's
---@param what any
---@param options any
---@return Figure
function sequence.history(state, what, options)
  if options == nil and check.is_plain(what) then what, options = nil, what end
  if what == nil then what = "value" end
  check.choice("what", what, fields.choices.plot_history)
  options = check.options("plot", options, fields.options.plot_history)
  if what == "map" and options.at ~= nil then
    check.fail("a map shows every x, so it takes no `at`; zoom in with xlim = {a, b}, or leave "
      .. 'out "map" for curves against time')
  elseif what == "front" and options.at ~= nil then
    check.fail('a plot of "front" takes no `at`; leave out one or the other')
  end
  if what == "map" then return plot_map(state, options) end
  for _, name in ipairs { "zlabel", "zlim" } do
    if options[name] ~= nil then
      check.fail('%s is for the colour bar of h:plot("map"); for curves use %s', name,
        "y" .. name:sub(2))
    end
  end
  if what == "front" then return fronts_against_time(state, options) end
  if options.at ~= nil then return against_time(state, what, options) end
  return profiles(state, what, options)
end

return sequence
