-- A colour map's grid, and its values at the resolution of a device. Each value fills the cell that
-- reaches halfway to its neighbours along the axes, so nothing is interpolated. A pixel has the
-- mean of the cells under it, weighted by area, so detail that is too fine blurs.
local map = {}

---@class Map
---@field x number[] increasing; a position given twice is the two sides of a jump
---@field y number[] likewise
---@field z number[][] z[j][i] is the value at x[i] and y[j]; one that is not finite leaves a gap
---@field shows_peaks boolean? a pixel has the greatest value in it instead, so that none is lost

---@class Interval a cell's extent along an axis, as shares of its length
---@field index integer of its position
---@field from number
---@field to number
---@field piece integer the number of jumps before it

local NAN = 0 / 0

--- The cells about increasing positions, as far as they are in view.
---@param positions number[]
---@param along Axis
---@return Interval[]
function map.cells(positions, along)
  local cells, piece = {}, 0
  local before, here = NAN, along.share(positions[1] or NAN)
  for i, position in ipairs(positions) do
    local after = positions[i + 1] and along.share(positions[i + 1]) or NAN
    if position == positions[i - 1] then piece = piece + 1 end
    local from = math.max(before == before and (before + here) / 2 or here, 0)
    local to = math.min(after == after and (here + after) / 2 or here, 1)
    if from < to then cells[#cells + 1] = { index = i, from = from, to = to, piece = piece } end
    before, here = here, after
  end
  return cells
end

-- The cells under the pixel [from, to], from cells[first] on, as a flat list index, weight, ...
-- A pixel that a jump crosses takes only the side that its middle is on, so the jump stays sharp.
local function pixel_weights(cells, first, from, to)
  local last, piece = first - 1, nil
  while cells[last + 1] and cells[last + 1].from < to do
    last = last + 1
    if not piece or cells[last].from <= (from + to) / 2 then piece = cells[last].piece end
  end
  local weights, total = {}, 0
  for k = first, last do
    local cell = cells[k]
    if cell.piece == piece then
      local overlap = math.min(cell.to, to) - math.max(cell.from, from)
      weights[#weights + 1], weights[#weights + 2] = cell.index, overlap
      total = total + overlap
    end
  end
  for k = 2, #weights, 2 do weights[k] = weights[k] / total end
  return weights
end

local function all_weights(cells, count)
  local pixels, first = {}, 1
  for k = 1, count do
    local from, to = (k - 1) / count, k / count
    while cells[first] and cells[first].to <= from do first = first + 1 end
    pixels[k] = pixel_weights(cells, first, from, to)
  end
  return pixels
end

--- The means of rows over `count` equal parts of an axis. A part with no cell has an empty row.
---@param cells Interval[]
---@param row_at fun(index: integer): number[] called once for each cell, in order
---@param count integer
---@return number[][] rows parts within one cell share a table
function map.mean_rows(cells, row_at, count)
  local rows, index, row = {}, nil, nil
  for j, weights in ipairs(all_weights(cells, count)) do
    local mean = {}
    for k = 1, #weights, 2 do
      if weights[k] ~= index then index, row = weights[k], row_at(weights[k]) end
      local weight = weights[k + 1]
      if #weights == 2 then
        mean = row
      else
        for i = 1, #row do mean[i] = (mean[i] or 0) + weight * row[i] end
      end
    end
    rows[j] = mean
  end
  return rows
end

-- For each pixel, the cells that have their middles in it, or else the one that its middle is in.
local function cells_by_pixel(cells, count)
  local pixels = {}
  for k = 1, count do pixels[k] = {} end
  for _, cell in ipairs(cells) do
    table.insert(pixels[math.ceil((cell.from + cell.to) / 2 * count)], cell.index)
    for k = math.ceil(cell.from * count + 0.5), math.floor(cell.to * count + 0.5) do
      pixels[k][1] = pixels[k][1] or cell.index
    end
  end
  return pixels
end

local function peak_row(self, box, across, indices)
  local row = {}
  for i, columns in ipairs(across) do
    local peak = -math.huge
    for _, j in ipairs(indices) do
      for _, column in ipairs(columns) do peak = math.max(peak, self.z[j][column]) end
    end
    row[i] = peak > -math.huge and box.z.share(peak) or NAN
  end
  return row
end

local function peak_pixels(self, box, columns, rows)
  local across, made, result = cells_by_pixel(map.cells(self.x, box.x), columns), {}, {}
  for j, indices in ipairs(cells_by_pixel(map.cells(self.y, box.y), rows)) do
    local key = table.concat(indices, " ")
    made[key] = made[key] or peak_row(self, box, across, indices)
    result[j] = made[key]
  end
  return result
end

--- The pixels of a map in its box: the bottom row first, each from the left.
---@param self Map
---@param box Box
---@param columns integer
---@param rows integer
---@return number[][] shares of the colour bar; nil or NaN in a gap. Equal rows may share a table
function map.pixels(self, box, columns, rows)
  if self.shows_peaks then return peak_pixels(self, box, columns, rows) end
  local across, share = all_weights(map.cells(self.x, box.x), columns), box.z.share
  local function row_at(j)
    local values, row = self.z[j], {}
    for i = 1, columns do
      local weights = across[i]
      local mean = weights[1] and 0 or NAN
      for k = 1, #weights, 2 do mean = mean + weights[k + 1] * values[weights[k]] end
      row[i] = mean - mean == 0 and share(mean) or NAN
    end
    return row
  end
  return map.mean_rows(map.cells(self.y, box.y), row_at, rows)
end

--- The least and greatest finite values in view; the first is the greater if there are none.
---@param self Map
---@param across Axis
---@param up Axis
---@return number low
---@return number high
function map.extremes(self, across, up)
  local low, high, columns = math.huge, -math.huge, map.cells(self.x, across)
  for _, row in ipairs(map.cells(self.y, up)) do
    local values = self.z[row.index]
    for i = 1, #columns do
      local value = values[columns[i].index]
      if value < low and value > -math.huge then low = value end
      if value > high and value < math.huge then high = value end
    end
  end
  return low, high
end

return map
