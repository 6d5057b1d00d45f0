-- A colour map and its colour bar as text. With colour and Unicode a character shows two pixels,
-- one above the other. Without colour, denser characters stand for greater values.
local map = require "ife.figure.map"
local shades = require "ife.figure.shades"

local screen_map = {}

local DENSITIES = { ".", "-", "~", "=", "+", "*", "#", "%", "@" }
local BAR = 2 -- columns
local PLAIN = "0" -- the escape code for no colour
local BLACK, WHITE = "38;5;16", "38;5;231"

local function is_gap(share) return share == nil or share ~= share end

local function pixels_a_row(device) return device.colour and device.unicode and 2 or 1 end

-- The character that shows two shares of the colour bar, and its escape code.
local function character(upper, lower, device)
  if is_gap(upper) then upper = lower end
  if is_gap(lower) then lower = upper end
  if is_gap(upper) then return " ", PLAIN end
  if not device.colour then return shades.pick(DENSITIES, upper), PLAIN end
  local above = shades.area_code(upper, device.true_colour)
  local below = shades.area_code(lower, device.true_colour)
  if not device.unicode then return " ", "48;" .. below end
  return "▀", ("38;%s;48;%s"):format(above, below)
end

-- The escape code of a mark that stands out from the colour of a share.
local function mark_code(share, device)
  if is_gap(share) then return PLAIN end
  return ("%s;48;%s"):format(share < 0.5 and WHITE or BLACK,
    shades.area_code(share, device.true_colour))
end

--- Fills a grid with a map. What its backdrop holds, such as interfaces, shows on top.
---@param grid Raster
---@param content Map
---@param box Box
---@param device table
function screen_map.draw(grid, content, box, device)
  local each = pixels_a_row(device)
  local pixels = map.pixels(content, box, grid.columns, each * grid.rows)
  for row = 1, grid.rows do
    local top = each * (grid.rows - row + 1)
    local upper, lower = pixels[top], pixels[top - each + 1]
    for column = 1, grid.columns do
      local mark = grid:backdrop_at(column, row)
      if mark then
        grid:stamp(column, row, mark, mark_code(lower[column], device))
      else
        grid:stamp(column, row, character(upper[column], lower[column], device))
      end
    end
  end
end

--- The colour bar with its ticks, as the text that follows each row of the frame.
---@param along Axis
---@param rows integer
---@param device table
---@return string[]
function screen_map.bar(along, rows, device)
  local lines, labels, each = {}, {}, pixels_a_row(device)
  for _, tick in ipairs(along.ticks) do
    local row = math.floor((1 - along.share(tick.at)) * rows) + 1
    labels[math.max(1, math.min(row, rows))] = " " .. device.words(tick.label, 12)
  end
  for row = 1, rows do
    local inset = 0.5 / each -- from the row's edge to the middle of a pixel
    local glyph, code = character(1 - (row - 1 + inset) / rows, 1 - (row - inset) / rows, device)
    lines[row] = " " .. device.paint(glyph:rep(BAR), code) .. (labels[row] or "")
  end
  return lines
end

return screen_map
