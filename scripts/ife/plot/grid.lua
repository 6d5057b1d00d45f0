-- ife.plot{x =, y =, z =}: a colour map of the user's own numbers.
local check = require "ife.base.check"
local class = require "ife.base.class"
local figure = require "ife.figure"
local panel = require "ife.figure.panel"
local points = require "ife.plot.points"

local function rows_of_matrix(state)
  require("ife.results.matrix").need_dense(state, "a colour map")
  local rows = {}
  for j = 1, state.rows do
    rows[j] = {}
    for i = 1, state.columns do rows[j][i] = state.native:entry(j, i) end
  end
  return rows
end

local function read_rows(z)
  local state = class.named("matrix").private[z]
  if state then return rows_of_matrix(state) end
  local rows = {}
  for j = 1, check.list("z", z, "rows, with z[j][i] the value at x[i] and y[j]") do
    rows[j] = points.numbers(("z[%d]"):format(j), z[j])
    if #rows[j] ~= #rows[1] then
      check.fail("z[%d] is a list of %d, but z[1] is one of %d; give each row a value for every x",
        j, #rows[j], #rows[1])
    end
  end
  return rows
end

-- A position may come twice, for the two sides of a jump.
local function read_positions(field, given, count, counted)
  local list = given == nil and points.counting(count) or points.numbers(field, given)
  if #list ~= count then
    check.fail("%s is a list of %d, but z has %d %s; z[j][i] is the value at x[i] and y[j]", field,
      #list, count, counted)
  end
  for i, position in ipairs(list) do
    check.number(("%s[%d]"):format(field, i), position)
    if i > 1 and position < list[i - 1] then
      check.fail("%s[%d] is %s, which comes before %s; list the positions in increasing order",
        field, i, check.show(position), check.show(list[i - 1]))
    end
  end
  if list[1] == list[count] then
    check.fail("a colour map needs two or more different positions in %s; give z more %s", field,
      counted)
  end
  return list
end

--- The colour map of z[j][i] at x[i] and y[j].
---@param series any[] listed beside the options
---@param options table with the field names of ife.plot
---@return Figure
return function(series, options)
  if series[1] ~= nil or options.what ~= nil then
    check.fail("ife.plot has both z and a series or `what`; a colour map stands alone, so make two "
      .. "plots")
  end
  local view = panel.new(options)
  local z = read_rows(options.z)
  local y = read_positions("y", options.y, #z, "rows")
  view.map = { x = read_positions("x", options.x, #z[1], "values in a row"), y = y, z = z }
  view.interfaces = points.interfaces(options.interfaces)
  view.x.label, view.y.label = view.x.label or "x", view.y.label or "y"
  return figure.new { view }
end
