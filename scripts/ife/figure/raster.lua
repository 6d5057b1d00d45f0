-- A grid of terminal cells, each two dots wide and four high, shown as braille or as ASCII.
-- Coordinates are in dots, with the middle of the top left dot at (0, 0).

---@class Raster
---@field columns integer
---@field rows integer
local raster = {}
raster.__index = raster

-- The braille bit of each dot, by row and column.
local BITS = { [0] = { [0] = 0x01, 0x08 }, { [0] = 0x02, 0x10 }, { [0] = 0x04, 0x20 },
  { [0] = 0x40, 0x80 } }

---@param columns integer
---@param rows integer
---@return Raster
function raster.new(columns, rows)
  return setmetatable({ columns = columns, rows = rows, dots = {}, glyphs = {}, behind = {},
    colours = {} }, raster)
end

local function nearest(value, count)
  return math.max(0, math.min(count - 1, math.floor(value + 0.5)))
end

--- The column and row, from 1, that hold a point.
---@param x number
---@param y number
---@return integer column
---@return integer row
function raster:cell(x, y)
  return nearest(x, 2 * self.columns) // 2 + 1, nearest(y, 4 * self.rows) // 4 + 1
end

local function index(self, column, row)
  return (row - 1) * self.columns + column
end

--- Sets the dot nearest a point.
---@param x number
---@param y number
---@param colour integer|string
function raster:dot(x, y, colour)
  local at = index(self, self:cell(x, y))
  local bit = BITS[nearest(y, 4 * self.rows) % 4][nearest(x, 2 * self.columns) % 2]
  self.dots[at] = (self.dots[at] or 0) | bit
  if not self.glyphs[at] then self.colours[at] = colour end
end

-- Calls visit(x, y) on the dots along a polyline. One that only fills the corner between two
-- others is passed over, which keeps a slope one dot thick.
local function each_dot(line, visit)
  local done_x, done_y, held_x, held_y = math.huge, math.huge, nil, nil
  for i = 1, #line - 3, 2 do
    local dx, dy = line[i + 2] - line[i], line[i + 3] - line[i + 1]
    local steps = math.max(1, math.ceil(math.max(math.abs(dx), math.abs(dy))))
    for step = 0, steps do
      local x = math.floor(line[i] + dx * step / steps + 0.5)
      local y = math.floor(line[i + 1] + dy * step / steps + 0.5)
      local is_corner = math.abs(x - done_x) == 1 and math.abs(y - done_y) == 1
      if held_x and not is_corner and (x ~= held_x or y ~= held_y) then
        visit(held_x, held_y)
        done_x, done_y = held_x, held_y
      end
      held_x, held_y = x, y
    end
  end
  visit(held_x, held_y)
end

--- Draws a flat list of points as a polyline.
---@param line number[]
---@param colour integer|string
---@param on integer dots drawn in each dash
---@param off integer dots left out after it
function raster:polyline(line, colour, on, off)
  local count = 0
  each_dot(line, function(x, y)
    if count % (on + off) < on then self:dot(x, y, colour) end
    count = count + 1
  end)
end

--- Puts a character over a cell's dots.
---@param column integer
---@param row integer
---@param glyph string
---@param colour integer|string
function raster:stamp(column, row, glyph, colour)
  local at = index(self, column, row)
  if column <= self.columns then self.glyphs[at], self.colours[at] = glyph, colour end
end

--- Puts a character that shows only if nothing else is drawn in its cell.
---@param column integer
---@param row integer
---@param glyph string
function raster:backdrop(column, row, glyph)
  self.behind[index(self, column, row)] = glyph
end

--- Puts such a character in each cell that a polyline crosses.
---@param line number[]
---@param glyph string
function raster:backdrop_along(line, glyph)
  each_dot(line, function(x, y)
    local column, row = self:cell(x, y)
    self:backdrop(column, row, glyph)
  end)
end

--- The character of a cell's backdrop, if it has one.
---@param column integer
---@param row integer
---@return string?
function raster:backdrop_at(column, row)
  return self.behind[index(self, column, row)]
end

--- Whether a cell has a stamp.
---@param column integer
---@param row integer
---@return boolean
function raster:is_stamped(column, row)
  return self.glyphs[index(self, column, row)] ~= nil
end

-- The ASCII character most like a cell's dots.
local function likeness(dots)
  local top, bottom, sums, counts = 3, 0, { [0] = 0, 0 }, { [0] = 0, 0 }
  for row = 0, 3 do
    for column = 0, 1 do
      if dots & BITS[row][column] ~= 0 then
        top, bottom = math.min(top, row), math.max(bottom, row)
        sums[column], counts[column] = sums[column] + row, counts[column] + 1
      end
    end
  end
  if counts[0] + counts[1] > 6 then return "#" end
  if bottom - top < 2 then return ("'''--._"):sub(top + bottom + 1, top + bottom + 1) end
  local fall = sums[1] / counts[1] - sums[0] / counts[0] -- NaN if one column is empty
  return fall > 0 and "\\" or fall < 0 and "/" or "|"
end

--- One row as text.
---@param row integer
---@param unicode boolean
---@param paint fun(text: string, colour: integer|string|nil): string colour 0 is for the backdrop
---@return string
function raster:text(row, unicode, paint)
  local runs, run, run_colour = {}, "", nil
  for at = index(self, 1, row), index(self, self.columns, row) do
    local dots = self.dots[at]
    local drawn = dots and (unicode and utf8.char(0x2800 + dots) or likeness(dots))
    local colour = self.colours[at] or self.behind[at] and 0 or run_colour
    if colour ~= run_colour then
      runs[#runs + 1], run, run_colour = paint(run, run_colour), "", colour
    end
    run = run .. (self.glyphs[at] or drawn or self.behind[at] or " ")
  end
  return table.concat(runs) .. paint(run, run_colour)
end

return raster
