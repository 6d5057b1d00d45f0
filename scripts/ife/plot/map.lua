-- The colour map of a history, with x across and t upwards.
local axis = require "ife.figure.axis"
local check = require "ife.base.check"
local failures = require "ife.messages.failures"
local figure = require "ife.figure"
local history = require "ife.results.history"
local map = require "ife.figure.map"
local panel = require "ife.figure.panel"
local sample = require "ife.figure.sample"
local solution = require "ife.results.solution"
local solutions = require "ife.plot.solution"

local COLUMNS = 512 -- each is under a point wide on a page
local MOST_ROWS = 1024 -- more times are averaged into so many rows, which bounds the memory
local FEW_TIMES = 20 -- with fewer, the bands could be taken for steps in the solution

-- Evenly spread positions, with each interface twice, and the places in the list that are read
-- from the left. Interfaces that outnumber the columns cannot be told apart.
local function positions_across(from, to, interfaces, log)
  local inside = {}
  for _, at in ipairs(interfaces) do
    if at > from and at < to then inside[#inside + 1] = at end
  end
  if #inside > COLUMNS then inside = {} end
  local xs, left_sides = {}, {}
  for _, x in ipairs(sample.positions(from, to, COLUMNS, log)) do
    for k = #left_sides + 1, #inside do
      if inside[k] > x then break end
      left_sides[k] = #xs + 1
      xs[#xs + 1], xs[#xs + 2] = inside[k], inside[k]
    end
    if x ~= xs[#xs] then xs[#xs + 1] = x end
  end
  left_sides[#left_sides + 1] = #xs
  return xs, left_sides
end

-- The positions are not checked again, which would take most of the time.
local function values_across(u, xs, left_sides)
  local state = solution.private[u]
  local row = failures.call(state.spec, state.native.at, state.native, "value", xs, false)
  for _, i in ipairs(left_sides) do row[i] = u(xs[i], "-") end
  return row
end

-- The times that have a place on the axis, and their solutions.
local function drawable(state, log)
  local first = log and state.times[1] == 0 and 2 or 1
  local count = #state.times - first + 1
  if count < 2 then
    check.fail("a map needs two or more times%s, and this history has %d; give p:evolve more "
      .. "`times`", first == 2 and " after t = 0 on a log axis" or "", count)
  end
  return table.move(state.times, first, #state.times, 1, {}),
    table.move(state.states, first, #state.times, 1, {})
end

-- The positions and the rows of the grid, for the times in view.
local function rows_up(view, times, row_at)
  local from = math.max(times[1], view.y.low or 0)
  local to = math.min(times[#times], view.y.high or math.huge)
  if from >= to then return {}, {} end
  local up = axis.new({ low = from, high = to, margin = 0, log = view.y.log }, 3)
  local cells = map.cells(times, up)
  if #cells > MOST_ROWS then
    view.note = "Close times are averaged."
    return sample.positions(from, to, MOST_ROWS - 1, view.y.log),
      map.mean_rows(cells, row_at, MOST_ROWS)
  end
  -- The cells at the ends reach halfway to the times just out of view.
  local ys, rows = {}, {}
  for k = math.max(cells[1].index - 1, 1), math.min(cells[#cells].index + 1, #times) do
    ys[#ys + 1], rows[#rows + 1] = times[k], row_at(k)
  end
  return ys, rows
end

--- h:plot("map", options)
---@param state table a history's
---@param options table with known field names
---@return Figure
return function(state, options)
  local view = panel.new(options)
  local times, states = drawable(state, view.y.log)
  local about = solution.describe(states[1])
  for _, k in ipairs(history.spread(#states, FEW_TIMES)) do solutions.include(view, states[k]) end
  local from, to = solutions.visible(view, about.domain)
  view.map, view.fronts = { x = {}, y = {}, z = {} }, {}
  solutions.annotate(view, states[1])
  if state.fronts[1] then solutions.leave_out_fronts(view, state) end
  for i, front in ipairs(state.fronts) do
    view.fronts[i] = { x = front.positions, y = state.times }
  end
  if from < to then
    local xs, left_sides = positions_across(from, to, view.interfaces, view.x.log)
    local function row_at(k) return values_across(states[k], xs, left_sides) end
    view.map.x = xs
    view.map.y, view.map.z = rows_up(view, times, row_at)
  end
  view.y.label = view.y.label or "t"
  view.z.label = view.z.label or solution.describe(state.states[1]).name or "u"
  if #times < FEW_TIMES then view.note = ("Each band is one of the %d times."):format(#times) end
  return figure.new { view }
end
