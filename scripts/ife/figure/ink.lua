-- How a series looks on a Cairo canvas: its colour, dashes and markers.
local panel = require "ife.figure.panel"
local path = require "ife.figure.path"
local shades = require "ife.figure.shades"

local ink = {
  INTERFACE = { label = "interface", style = "interface" },
  GRID = { label = "node", style = "grid" },
  HALO = { style = "halo" }, -- under an interface, so that it shows on the dark parts of a map
}

-- From the Okabe–Ito palette, whose colours stay apart under the common colour blindnesses.
local PALETTE = { 0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000 }
local GREY, FAINT, WHITE = 0x6E6E6E, 0xDCDCDC, 0xFFFFFF

-- Width, dash and gap.
local PENS = {
  line = { 1.2 }, both = { 1 }, dashed = { 1.2, 4.5, 2.5 }, again = { 1.2, 1.5, 1.5 },
  dotted = { 1.2, 1.2, 2 }, guide = { 0.6, 1.2, 1.6 }, interface = { 0.6, 3.5, 2.2 },
  grid = { 0.5 }, halo = { 0.6 },
}

-- Markers are regular polygons: corners, radius and turn. The radii give them a like weight.
local SHAPES = {
  { 20, 1, 0 }, { 4, 1.25, 0.5 }, { 3, 1.4, 0 }, { 4, 1.3, 0 }, { 3, 1.4, 0.5 }, { 5, 1.15, 0 },
  { 3, 1.4, 0.25 },
}

-- Markers made of strokes through the point: their directions, in half turns.
local CROSSES = { ["+"] = { 0, 1 / 2 }, x = { 1 / 4, 3 / 4 }, ["*"] = { 0, 1 / 3, 2 / 3 } }

local CROWD = 20000 -- markers, beyond which they merge into a shade
local GRAIN = 0.3 -- finer than a line's width
local STROKE = 400 -- coordinates at once: Cairo is slow on a long line that crosses itself

local function colour_of(series)
  if series.style == "grid" then return FAINT end
  if series.style == "halo" then return WHITE end
  if series.shade then return shades.line(series.shade) end
  if (series.colour or 0) == 0 then return GREY end
  return PALETTE[(series.colour - 1) % #PALETTE + 1]
end

--- Strokes a polyline in a series' manner.
---@param canvas userdata
---@param series {style: string?, colour: integer?}
---@param line number[]
function ink.line(canvas, series, line)
  local style = series.style or "line"
  if style == "line" and series.colour > #PALETTE then style = "again" end
  local pen = PENS[style]
  local stroke = pen[2] and 16 * STROKE or STROKE -- dashes start afresh at each part
  for first = 1, #line - 2, stroke do
    local part = table.move(line, first, math.min(first + stroke + 1, #line), 1, {})
    canvas:path(part, colour_of(series), table.unpack(pen))
  end
end

local function cross(canvas, series, x, y, radius)
  for _, direction in ipairs(CROSSES[series.shape]) do
    local dx, dy = radius * math.sin(math.pi * direction), radius * math.cos(math.pi * direction)
    canvas:path({ x - dx, y - dy, x + dx, y + dy }, colour_of(series), 0.8)
  end
end

local function marker(canvas, series, x, y, size)
  if CROSSES[series.shape] then return cross(canvas, series, x, y, 1.25 * size) end
  local ring = series.shape == 0
  local corners, radius, turn = table.unpack(SHAPES[ring and 1 or (series.shape - 1) % #SHAPES + 1])
  if size < 1 then corners = 4 end
  local outline = {}
  for i = 0, corners do
    local angle = 2 * math.pi * (i + turn) / corners
    outline[2 * i + 1] = x + size * radius * math.sin(angle)
    outline[2 * i + 2] = y - size * radius * math.cos(angle)
  end
  canvas:path(outline, ring and WHITE or colour_of(series))
  if ring then canvas:path(outline, colour_of(series), 0.8) end
end

--- Draws a series in its box.
---@param canvas userdata
---@param series Series
---@param box Box
function ink.series(canvas, series, box)
  local has_line, has_markers = panel.parts(series)
  for _, line in ipairs(has_line and path.lines(series, box, GRAIN) or {}) do
    ink.line(canvas, series, line)
  end
  local points = has_markers and path.points(series, box, #series.x > CROWD and 1.5 or 0.5) or {}
  local size = math.max(0.8, math.min(2.3, 22 / math.sqrt(#points))) -- smaller in a crowd
  for i = 1, #points, 2 do marker(canvas, series, points[i], points[i + 1], size) end
end

--- Draws a series' sample for the legend.
---@param canvas userdata
---@param series Series
---@param left number
---@param right number
---@param y number
function ink.key(canvas, series, left, right, y)
  local has_line, has_markers = panel.parts(series)
  local middle = has_line and (left + right) / 2 or right - 4
  if series.style == "interface" or series.style == "grid" then
    ink.line(canvas, series, { right - 3, y - 4.6, right - 3, y + 4.6 })
  elseif has_line then
    ink.line(canvas, series, { left, y, right, y })
  end
  if has_markers then marker(canvas, series, middle, y, 2.3) end
end

return ink
