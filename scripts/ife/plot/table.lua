-- The plot of a table of data: its columns of numbers against one of them.
local check = require "ife.base.check"
local display = require "ife.data.display"
local fields = require "ife.base.fields"
local figure = require "ife.figure"
local names = require "ife.data.names"
local panel = require "ife.figure.panel"
local points = require "ife.plot.points"
local tables = require "ife.data.table"

local MOST_SERIES = 24
local TIME_UNITS = { { "days", 86400 }, { "hours", 3600 }, { "minutes", 60 }, { "seconds", 1 } }
local LEAST_UNITS = 3 -- of time across the axis

local function is_numeric(column)
  local has_number = false
  for _, value in ipairs(column.values) do
    if type(value) == "string" then return false end
    has_number = has_number or value == value
  end
  return has_number
end

local function chosen_columns(state, options)
  local x, ys = options.x ~= nil and names.find(state.columns, options.x) or nil, {}
  if options.y ~= nil then
    local keys = check.is_plain(options.y) and options.y or { options.y }
    for k = 1, check.list("y", keys, "columns") do ys[k] = names.find(state.columns, keys[k]) end
  end
  local is_chosen, others = { [x or false] = true }, {}
  for _, column in ipairs(ys) do is_chosen[column] = true end
  for _, column in ipairs(state.columns) do
    if not is_chosen[column] and is_numeric(column) then others[#others + 1] = column end
  end
  if not x and others[ys[1] and 1 or 2] then x = table.remove(others, 1) end
  return x, ys[1] and ys or others
end

local function floats(values, origin, unit)
  local list = {}
  for i, value in ipairs(values) do list[i] = (value - origin) / unit end
  return list
end

-- The positions across, and their label. Dates count from the earliest.
local function abscissae(column, count)
  if not column then return points.counting(count), "row" end
  local values, first, last = tables.numbers(column), math.huge, -math.huge
  if not column.is_date then return floats(values, 0, 1), column.name end
  for _, value in ipairs(values) do
    if value < first then first = value end
    if value > last then last = value end
  end
  for _, unit in ipairs(TIME_UNITS) do
    local name, seconds = table.unpack(unit)
    if last - first >= LEAST_UNITS * seconds or seconds == 1 then
      return floats(values, first, seconds), ("%s from %s"):format(name, display.date(first))
    end
  end
end

local function style_of(xs)
  if not points.are_in_order(xs) then return "points" end
  return #xs <= points.MOST_MARKED and "both" or "line"
end

--- d:plot(options)
---@param state ife.TableState
---@param options? table
---@return Figure
return function(state, options)
  options = check.options("plot", options, fields.options.plot_table)
  local view = panel.new(options)
  local x, ys = chosen_columns(state, options)
  if #ys == 0 or #ys > MOST_SERIES then
    check.fail('the table has %d columns of numbers to draw; choose from 1 to %d, as in '
      .. 'd:plot{x = "time", y = {"inside", "outside"}}', #ys, MOST_SERIES)
  end
  local xs, label = abscissae(x, state.count)
  local style = style_of(xs)
  for k, column in ipairs(ys) do
    view.series[k] = { x = xs, y = floats(tables.numbers(column), 0, 1), style = style,
      label = ys[2] and column.name }
  end
  view.title = view.title or state.title
  view.x.label = view.x.label or label
  view.y.label = view.y.label or not ys[2] and ys[1].name or nil
  return figure.new { view }
end
