-- A colour map and its colour bar on a Cairo canvas. Lengths are points. The map is one image,
-- so its cells have no seams between them, and the file does not grow with their number.
local axis = require "ife.figure.axis"
local glyphs = require "ife.figure.glyphs"
local lettering = require "ife.figure.lettering"
local map = require "ife.figure.map"
local shades = require "ife.figure.shades"

local page_map = {}

local LABEL, SMALL, LEADING = lettering.LABEL, lettering.SMALL, lettering.LEADING
local GAP, BAR, TICK = 7, 8, 3 -- the widths of the space before the bar, of it and of its ticks
local TICK_LABELS = GAP + BAR + TICK + 2.5 -- where they start, from the frame
local LABEL_LINES = 2
local BLACK, WHITE = 0x1A1A1A, 0xFFFFFF
local MOST_PIXELS = 2000 -- along a side; more take long and show no more

local function pixel_of(colour) return (">I3"):pack(colour) end

local LEVELS = {}
for i = 1, 256 do LEVELS[i] = pixel_of(shades.area((i - 1) / 255)) end

--- Sets the colour bar's axis and label in a cell whose box has its height.
---@param canvas userdata to measure text on
---@param cell Cell
---@return number width that they take to the right of the frame
function page_map.plan(canvas, cell)
  local box, widest = cell.box, 0
  box.z = axis.new(cell.panel.z, math.min(box.height / 15, 9))
  for _, tick in ipairs(box.z.ticks) do
    widest = math.max(widest, canvas:measure(glyphs.printable(tick.label), SMALL))
  end
  cell.z_label = lettering.wrap(canvas, box.z.name, LABEL, box.height + 10, LABEL_LINES,
    box.z.factor)
  cell.z_label_offset = TICK_LABELS + widest + 3
  return cell.z_label_offset + #cell.z_label * LEADING
end

local function row_bytes(shares, columns)
  local pixels, blank, pick = {}, pixel_of(WHITE), shades.pick
  for i = 1, columns do
    local share = shares[i]
    pixels[i] = share and share == share and pick(LEVELS, share) or blank
  end
  return table.concat(pixels)
end

local function draw_bar(canvas, cell)
  local box, levels = cell.box, {}
  local edge, top, bottom = box.left + box.width, box.top, box.top + box.height
  local left, right = edge + GAP, edge + GAP + BAR
  for i = #LEVELS, 1, -1 do levels[#levels + 1] = LEVELS[i] end
  canvas:image(table.concat(levels), 1, left, top, BAR, box.height)
  canvas:path({ left, top, right, top, right, bottom, left, bottom, left, top }, BLACK, 0.6)
  for _, tick in ipairs(box.z.ticks) do
    local y = bottom - box.z.share(tick.at) * box.height
    canvas:path({ right, y, right + TICK, y }, BLACK, 0.6)
    lettering.write(canvas, tick.label, SMALL, edge + TICK_LABELS, y + 2.9, 0)
  end
  for i, line in ipairs(cell.z_label) do
    local x = edge + cell.z_label_offset + (i - 1) * LEADING + LABEL
    lettering.write(canvas, line, LABEL, x, (top + bottom) / 2, 0.5, { upright = true })
  end
end

--- Fills a cell's frame with its map, and draws the colour bar.
---@param canvas userdata
---@param cell Cell
---@param density number pixels to a point
function page_map.draw(canvas, cell, density)
  local box = cell.box
  local function count(length)
    return math.max(1, math.min(math.floor(length * density + 0.5), MOST_PIXELS))
  end
  local columns, lines = count(box.width), {}
  local rows = map.pixels(cell.panel.map, box, columns, count(box.height))
  for j = #rows, 1, -1 do
    lines[#lines + 1] = rows[j] == rows[j + 1] and lines[#lines] or row_bytes(rows[j], columns)
  end
  canvas:image(table.concat(lines), columns, box.left, box.top, box.width, box.height)
  draw_bar(canvas, cell)
end

return page_map
