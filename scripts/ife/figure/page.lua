-- Draws a figure's panels on a Cairo canvas, and returns the bytes of the file. Lengths are points.
local arrange = require "ife.figure.arrange"
local draw = require "ife.draw"
local glyphs = require "ife.figure.glyphs"
local ink = require "ife.figure.ink"
local layer_names = require "ife.figure.layer_names"
local legend = require "ife.figure.legend"
local lettering = require "ife.figure.lettering"
local metadata = require "ife.figure.metadata"
local page_map = require "ife.figure.page_map"
local path = require "ife.figure.path"
local warning_list = require "ife.messages.warning_list"

local page = {}

local TITLE, LABEL, SMALL = lettering.TITLE, lettering.LABEL, lettering.SMALL
local LEADING, TICK = lettering.LEADING, 3
local CLEARANCE = 3 -- between a tag and its line, or the frame
local BLACK, GREY = 0x1A1A1A, 0x6E6E6E
local GRID, INTERFACE = ink.GRID, ink.INTERFACE
local LEAST_LEGIBLE = 5 -- points; journals accept no smaller text
local VECTOR_DPI = 200 -- of a colour map in an SVG or a PDF: a pixel is thinner than any line

local write = lettering.write

local function draw_background(canvas, panel, box)
  local right, bottom = box.left + box.width, box.top + box.height
  for _, x in ipairs(path.marks(panel.nodes, box, 0)) do
    ink.line(canvas, GRID, { x, box.top, x, bottom })
  end
  for _, tick in ipairs(panel.y.log and not panel.map and box.y.ticks or {}) do
    local y = path.down(box, tick.at)
    if y then ink.line(canvas, GRID, { box.left, y, right, y }) end
  end
  local zero = panel.zero and path.down(box, 0)
  if zero then canvas:path({ box.left, zero, right, zero }, 0xA8A8A8, 0.5) end
  -- Many interfaces would hide the curves, so they shrink to a fringe.
  local interfaces = path.marks(panel.interfaces, box, 0.5)
  local top = #interfaces > box.width / 12 and bottom - 5 or box.top
  for _, x in ipairs(interfaces) do
    if panel.map then ink.line(canvas, ink.HALO, { x, bottom, x, top }) end
    ink.line(canvas, INTERFACE, { x, bottom, x, top })
  end
  for _, front in ipairs(panel.fronts) do
    for _, line in ipairs(path.lines(front, box, 0.5)) do
      ink.line(canvas, ink.HALO, line)
      ink.line(canvas, INTERFACE, line)
    end
  end
end

local function draw_layer_names(canvas, panel, box)
  local function measure(text) return canvas:measure(text, SMALL) end
  for _, name in ipairs(layer_names.place(panel.layers, box, glyphs.printable, measure, SMALL)) do
    write(canvas, name.text, SMALL, name.left, box.top - 7, 0, { colour = GREY })
    if name.needs_leader then
      canvas:path({ name.left + name.width / 2, box.top - 5, name.middle, box.top }, GREY, 0.5)
    end
  end
end

local function draw_x_axis(canvas, box)
  local bottom, free = box.top + box.height, -math.huge
  for _, at in ipairs(box.x.minor) do
    local x = path.across(box, at)
    if x then canvas:path({ x, bottom, x, bottom + TICK / 2 }, BLACK, 0.4) end
  end
  for _, tick in ipairs(box.x.ticks) do
    local x, half = path.across(box, tick.at), canvas:measure(tick.label, SMALL) / 2
    if x then canvas:path({ x, bottom, x, bottom + TICK }, BLACK, 0.6) end
    if x and x - half > free then
      write(canvas, tick.label, SMALL, x, bottom + 12.5, 0.5)
      free = x + half + 3
    end
  end
end

local function draw_y_axis(canvas, box)
  for _, at in ipairs(box.y.minor) do
    local y = path.down(box, at)
    if y then canvas:path({ box.left - TICK / 2, y, box.left, y }, BLACK, 0.4) end
  end
  for _, tick in ipairs(box.y.ticks) do
    local y = path.down(box, tick.at)
    if y then
      canvas:path({ box.left - TICK, y, box.left, y }, BLACK, 0.6)
      write(canvas, tick.label, SMALL, box.left - TICK - 2.5, y + 2.9, 1)
    end
  end
end

-- A tag follows its line, or where the frame leaves no room for that, goes under the line's end.
local function draw_tag(canvas, series, box)
  local x, y = path.across(box, series.x[#series.x]), path.down(box, series.y[#series.y])
  if not (x and y) then return end
  local width, left, baseline = canvas:measure(series.tag, SMALL), x + CLEARANCE, y + 4
  if left + width + CLEARANCE > box.left + box.width then
    left, baseline = x - width - 4 * CLEARANCE, y + SMALL
  end
  baseline = math.min(math.max(baseline, box.top + SMALL + 1), box.top + box.height - CLEARANCE)
  write(canvas, series.tag, SMALL, left, baseline, 0, { colour = GREY })
end

local function draw_series(canvas, series, box)
  ink.series(canvas, series, box)
  if series.tag then draw_tag(canvas, series, box) end
end

-- The title, the axes' labels, the legend and the note.
local function draw_text(canvas, cell)
  local box = cell.box
  -- Centred on the frame, unless it is too wide for that.
  local function start(width)
    local centred = math.max(box.left + (box.width - width) / 2, cell.left)
    return math.min(centred, cell.left + cell.width - width)
  end
  local function caption(lines, size, top, options)
    for i, line in ipairs(lines) do
      local x = start(canvas:measure(line, size))
      write(canvas, line, size, x, top + (i - 1) * LEADING + size, 0, options)
    end
    return top + #lines * LEADING
  end
  caption(cell.title, cell.title_size, cell.top)
  for i, line in ipairs(cell.y_label) do
    write(canvas, line, LABEL, cell.left + (i - 1) * LEADING + LABEL, box.top + box.height / 2, 0.5,
      { upright = true })
  end
  local top = caption(cell.x_label, LABEL, box.top + box.height + arrange.TICK_LABELS - 3) + 3
  legend.draw(canvas, cell.legend, start(cell.legend.width), top)
  caption(cell.note, SMALL, top + cell.legend.rows * LEADING + 1, { colour = GREY })
end

local function draw_panel(canvas, cell, density)
  local panel, box = cell.panel, cell.box
  local left, top, right, bottom = box.left, box.top, box.left + box.width, box.top + box.height
  if panel.map then page_map.draw(canvas, cell, density) end
  draw_background(canvas, panel, box)
  canvas:path({ left, top, right, top, right, bottom, left, bottom, left, top }, BLACK, 0.6)
  draw_x_axis(canvas, box)
  draw_y_axis(canvas, box)
  for _, series in ipairs(panel.series) do draw_series(canvas, series, box) end
  draw_layer_names(canvas, panel, box)
  draw_text(canvas, cell)
end

local function draw_figure(canvas, plan, density)
  for i, line in ipairs(plan.title) do
    write(canvas, line, TITLE, plan.width / 2, arrange.MARGIN + (i - 1) * LEADING + TITLE, 0.5)
  end
  for _, row in ipairs(plan.rows) do
    for _, cell in ipairs(row.cells) do draw_panel(canvas, cell, density) end
  end
end

-- Text is measured on a canvas of its own, so that the layout is the same in every format.
local function open_ruler() return draw.open("png", 1, 1, 72, "") end

local has_checked_font = false

local function warn(scale)
  local warnings = warning_list.new()
  if not has_checked_font and not draw.has_font() then
    warnings:add("font", "the font DejaVu Sans is not installed, so Greek letters and "
      .. "exponents may show as boxes; install it (fonts-dejavu-core on Debian)")
  end
  has_checked_font = true
  if scale * SMALL < LEAST_LEGIBLE then
    warnings:add("small", "the figure fits this size only with text %.1f points high; give a "
      .. "larger height, or the width alone", scale * SMALL)
  end
  warnings:announce()
end

--- Why no picture can be made, if that is so.
---@return string?
function page.obstacle()
  if draw.open then return nil end
  return "this ife was built without Cairo; install it (libcairo2-dev on Debian) and build again "
    .. "with -Dcairo=enabled"
end

--- The size of a figure in points, from whichever of its lengths are given.
---@param model Model
---@param width number?
---@param height number?
---@return number width
---@return number height
function page.size(model, width, height)
  local ruler <close> = open_ruler()
  return arrange.size(ruler, model, width, height)
end

--- The bytes of a figure's file.
---@param model Model
---@param format "svg"|"pdf"|"png"
---@param width number
---@param height number
---@param dpi number
---@return string? bytes
---@return string? failure
function page.render(model, format, width, height, dpi)
  local title = glyphs.printable(model.title or model.panels[1].title or "")
  local date = format == "pdf" and metadata.fixed_date() or nil
  local ruler <close> = open_ruler()
  local plan, scale = arrange.page(ruler, model, width, height)
  local canvas <close> = draw.open(format, width, height, dpi, title, date)
  canvas:scale(scale)
  draw_figure(canvas, plan, scale * (format == "png" and dpi or VECTOR_DPI) / 72)
  local bytes, failure = canvas:finish()
  if not bytes then return nil, failure end
  warn(scale)
  if format == "svg" then return metadata.with_words(bytes, title, model) end
  return format == "png" and metadata.with_resolution(bytes, dpi) or bytes
end

return page
