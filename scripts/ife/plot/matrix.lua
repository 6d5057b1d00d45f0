-- The picture of a matrix: the magnitudes of its entries in colour, with zeros left blank.
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local figure = require "ife.figure"
local matrix = require "ife.results.matrix"
local panel = require "ife.figure.panel"

local MOST_BLOCKS = 256 -- along a side; a smaller one would be too faint to see on a page
local NAN = 0 / 0

-- Cuts the rows or the columns in view into equal blocks. Returns their centres, with one more
-- beyond each end so that the outer cells are whole, and the place among those of an index.
local function blocks(scale, count)
  local first = math.max(1, math.floor(scale.low and scale.low + 0.5 or 1))
  local last = math.min(count, math.ceil(scale.high and scale.high - 0.5 or count))
  if first > last then
    check.fail("the limits %s and %s leave out the whole matrix; choose them from 1 to %d",
      check.show(scale.low), check.show(scale.high), count)
  end
  local length, centres = (last - first) // MOST_BLOCKS + 1, {}
  for k = -1, (last - first) // length + 1 do centres[k + 2] = first - 0.5 + (k + 0.5) * length end
  scale.low, scale.high, scale.margin, scale.whole = first - 0.5, last + 0.5, 0, true
  return centres, function(index)
    return index >= first and index <= last and (index - first) // length + 2
  end
end

--- A:plot(options)
---@param state ife.MatrixState
---@param options? table
---@return Figure
return function(state, options)
  local view = panel.new(check.options("plot", options, fields.options.plot_matrix), "z")
  if state.rows == 0 then check.fail("the matrix is empty, so there is nothing to draw") end
  local xs, place_across = blocks(view.x, state.columns)
  local ys, place_down = blocks(view.y, state.rows)
  local z, downwards = {}, {}
  for k = 1, #ys do
    z[k], downwards[#ys + 1 - k] = {}, ys[k]
    for i = 1, #xs do z[k][i] = NAN end
  end
  matrix.each_entry(state.native, function(i, j, value)
    local down, across = place_down(i), place_across(j)
    local row = down and across and z[#ys + 1 - down]
    if row then row[across] = math.max(math.abs(value), row[across]) end -- NaN never wins
  end)
  view.map = { x = xs, y = downwards, z = z, shows_peaks = true }
  view.title = view.title or "Matrix, " .. matrix.describe(state)
  view.x.label, view.y.label = view.x.label or "column", view.y.label or "row"
  view.z.label, view.y.is_reversed = view.z.label or "|entry|", true
  return figure.new { view }
end
