-- Draws a figure's panels on a Cairo canvas, and returns the bytes of the file. Lengths are points.
local axis = require "ife.figure.axis"
local draw = require "ife.draw"
local glyphs = require "ife.figure.glyphs"
local ink = require "ife.figure.ink"
local panel_model = require "ife.figure.panel"
local path = require "ife.figure.path"

local page = {}

local TITLE, LABEL, SMALL = 10, 9, 8 -- font sizes
local MARGIN, TICK, LEADING, KEY, KEY_GAPS = 7, 3, 12, 15, 14
local BLACK, GREY = 0x1A1A1A, 0x6E6E6E
local MOST_LEGEND_ROWS = 6
local INTERFACE = { label = "interface", style = "interface" }
local GRID = { label = "node", style = "grid" }

-- Writes text, no wider than `room`, with the point (x, y) a share `anchor` along its baseline.
local function write(canvas, text, size, x, y, anchor, room, options)
  local function measure(part) return canvas:measure(part, size) end
  text, options = glyphs.printable(text), options or {}
  size = size * math.max(0.75, math.min(1, room / (measure(text) + 0.01)))
  text = glyphs.shortened(text, room, measure)
  local back = anchor * measure(text)
  if options.upright then
    canvas:write(text, size, x, y + back, math.pi / 2, BLACK)
  else
    canvas:write(text, size, x - back, y, 0, options.colour or BLACK)
  end
end

local function legend_entries(panel)
  local entries = {}
  for _, series in ipairs(panel.series) do
    if series.label then entries[#entries + 1] = series end
  end
  if panel_model.shows_interface(panel) then entries[#entries + 1] = INTERFACE end
  if panel.nodes[1] then entries[#entries + 1] = GRID end
  return entries
end

-- The legend in as few rows as fit `room`, filled column by column. What is left over is counted.
local function plan_legend(canvas, panel, room)
  local entries, legend = legend_entries(panel), { entries = {}, rows = 0, width = 0 }
  while legend.rows < MOST_LEGEND_ROWS and #legend.entries < #entries do
    legend = { entries = {}, rows = legend.rows + 1, widths = {}, width = 0 }
    for i, entry in ipairs(entries) do
      local column = (i - 1) // legend.rows + 1
      local before = legend.widths[column] or 0
      local own = KEY + KEY_GAPS + canvas:measure(glyphs.printable(entry.label), SMALL)
      local width = math.max(before, math.min(own, room))
      if column > 1 and legend.width - before + width > room then break end
      legend.entries[i], legend.widths[column] = entry, width
      legend.width = legend.width - before + width
    end
  end
  legend.left_over = #entries - #legend.entries
  return legend
end

local function draw_legend(canvas, legend, middle, top)
  local x = middle - legend.width / 2 + 6
  for i, entry in ipairs(legend.entries) do
    local column, row = (i - 1) // legend.rows + 1, (i - 1) % legend.rows
    local y, room = top + (row + 0.5) * LEADING, legend.widths[column] - KEY - 8
    if i == #legend.entries and legend.left_over > 0 then
      return write(canvas, ("%d more"):format(legend.left_over + 1), SMALL, x, y + 3, 0, room + KEY)
    end
    ink.key(canvas, entry, x, x + KEY, y)
    write(canvas, entry.label, SMALL, x + KEY + 4, y + 3, 0, room)
    if row == legend.rows - 1 then x = x + legend.widths[column] end
  end
end

local function draw_background(canvas, panel, box)
  local right, bottom = box.left + box.width, box.top + box.height
  for _, x in ipairs(path.marks(panel.nodes, box, 0)) do
    ink.line(canvas, GRID, { x, box.top, x, bottom })
  end
  for _, tick in ipairs(panel.y.log and box.y.ticks or {}) do
    local y = path.down(box, tick.at)
    if y then ink.line(canvas, GRID, { box.left, y, right, y }) end
  end
  local zero = panel.zero and path.down(box, 0)
  if zero then canvas:path({ box.left, zero, right, zero }, 0xA8A8A8, 0.5) end
  -- Many interfaces would hide the curves, so they shrink to a fringe.
  local interfaces = path.marks(panel.interfaces, box, 0.5)
  local top = #interfaces > box.width / 12 and bottom - 5 or box.top
  for _, x in ipairs(interfaces) do ink.line(canvas, INTERFACE, { x, bottom, x, top }) end
end

local function draw_layer_names(canvas, panel, box)
  for _, layer in ipairs(panel.layers) do
    local middle, width = path.span(layer, box)
    if width > 20 then
      write(canvas, layer.name, SMALL, middle, box.top - 4, 0.5, width - 4, { colour = GREY })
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
      write(canvas, tick.label, SMALL, x, bottom + 12.5, 0.5, math.huge)
      free = x + half + 3
    end
  end
  write(canvas, box.x.label, LABEL, box.left + box.width / 2, bottom + 25, 0.5, box.width)
end

local function draw_y_axis(canvas, box, edge)
  for _, at in ipairs(box.y.minor) do
    local y = path.down(box, at)
    if y then canvas:path({ box.left - TICK / 2, y, box.left, y }, BLACK, 0.4) end
  end
  for _, tick in ipairs(box.y.ticks) do
    local y = path.down(box, tick.at)
    if y then
      canvas:path({ box.left - TICK, y, box.left, y }, BLACK, 0.6)
      write(canvas, tick.label, SMALL, box.left - TICK - 2.5, y + 2.9, 1, math.huge)
    end
  end
  write(canvas, box.y.label, LABEL, edge + LABEL, box.top + box.height / 2, 0.5, box.height + 10,
    { upright = true })
end

local function draw_series(canvas, series, box)
  ink.series(canvas, series, box)
  local x = series.tag and path.across(box, series.x[#series.x])
  local y = x and path.down(box, series.y[#series.y])
  if y then write(canvas, series.tag, SMALL, x + 3, y + 4, 0, 40, { colour = GREY }) end
end

-- The frame of the data within `cell`, leaving room for what is written around it.
local function plan_box(canvas, panel, cell, above, below)
  local box = { top = cell.top + above, height = math.max(cell.height - above - below, 20) }
  box.y = axis.new(panel.y, math.min(box.height / 17, 9))
  local widest = 0
  for _, tick in ipairs(box.y.ticks) do
    widest = math.max(widest, canvas:measure(tick.label, SMALL))
  end
  box.left = cell.left + (box.y.label == "" and 0 or LABEL + 6) + math.max(widest, 14) + TICK + 3
  box.width = math.max(cell.left + cell.width - box.left - 8, 20)
  box.x = axis.new(panel.x, math.min(box.width / 36, 9))
  return box
end

local function draw_panel(canvas, panel, cell, legend, above, below)
  local box = plan_box(canvas, panel, cell, above, below)
  local left, top, right, bottom = box.left, box.top, box.left + box.width, box.top + box.height
  draw_background(canvas, panel, box)
  canvas:path({ left, top, right, top, right, bottom, left, bottom, left, top }, BLACK, 0.6)
  draw_x_axis(canvas, box)
  draw_y_axis(canvas, box, cell.left)
  for _, series in ipairs(panel.series) do draw_series(canvas, series, box) end
  draw_layer_names(canvas, panel, box)
  -- Centred over the frame, unless it is too wide for that.
  local function middle(width) return math.min((left + right) / 2, right + 8 - width / 2) end
  local function caption(text, size, y, options)
    local width = math.min(canvas:measure(glyphs.printable(text), size), cell.width)
    write(canvas, text, size, middle(width), y, 0.5, cell.width, options)
  end
  caption(panel.title or "", cell.title_size, cell.top + cell.title_size)
  draw_legend(canvas, legend, middle(legend.width), bottom + 31)
  caption(panel.note or "", SMALL, bottom + 40 + legend.rows * LEADING, { colour = GREY })
end

local function grid(count)
  local columns = count == 3 and 3 or math.min(count, 2)
  return columns, math.ceil(count / columns)
end

-- The panels of a row leave the same room above and below, so that their frames line up.
local function draw_row(canvas, panels, cell)
  local legends, title, names, below = {}, 4, 0, 0
  for i, panel in ipairs(panels) do
    legends[i] = plan_legend(canvas, panel, cell.width)
    if panel.title and panel.title ~= "" then title = cell.title_size + 7 end
    if panel.layers[1] then names = LEADING - 2 end
    below = math.max(below, 30 + (legends[i].rows + (panel.note and 1 or 0)) * LEADING)
  end
  for i, panel in ipairs(panels) do
    cell.left = MARGIN + (i - 1) * (cell.width + MARGIN)
    draw_panel(canvas, panel, cell, legends[i], title + names, below)
  end
end

local function draw_figure(canvas, model, width, height)
  local top = MARGIN
  if model.title then
    write(canvas, model.title, TITLE, width / 2, top + TITLE, 0.5, width - 2 * MARGIN)
    top = top + TITLE + 8
  end
  local columns, rows = grid(#model.panels)
  local cell = { width = (width - MARGIN) / columns - MARGIN,
    height = (height - top) / rows - MARGIN, title_size = model.title and LABEL or TITLE }
  for row = 0, rows - 1 do
    cell.top = top + row * (cell.height + MARGIN)
    draw_row(canvas, table.move(model.panels, row * columns + 1, (row + 1) * columns, 1, {}), cell)
  end
end

-- Cairo turns an SVG's letters into outlines, so its words are added for readers and searches.
local function with_words(svg, title, model)
  local words = {}
  local function add(text) words[#words + 1] = text ~= "" and text or nil end
  for _, panel in ipairs(model.panels) do
    add(panel.title)
    add(panel.x.label)
    add(panel.y.label)
    for _, series in ipairs(panel.series) do add(series.label) end
    for i = 1, math.min(#panel.layers, 100) do add(panel.layers[i].name) end
  end
  local function element(name, text)
    text = glyphs.printable(text):gsub("[&<>]", { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" })
    return ("\n<%s>%s</%s>"):format(name, text, name)
  end
  local _, stop = svg:find("<svg[^>]*>")
  return svg:sub(1, stop) .. element("title", title) .. element("desc", table.concat(words, "; "))
    .. svg:sub(stop + 1)
end

--- The size that suits a figure, in inches.
---@param model Model
---@return number width
---@return number height
function page.natural_size(model)
  local columns, rows = grid(#model.panels)
  if columns == 1 then return 5.5, 4 end
  return 4 * columns, 3.2 * rows + (model.title and 0.25 or 0)
end

--- The bytes of a figure's file.
---@param model Model
---@param format "svg"|"pdf"|"png"
---@param size {width: number, height: number, dpi: number} in inches
---@return string? bytes
---@return string? failure
function page.render(model, format, size)
  if not draw.open then
    return nil, "this ife was built without Cairo; install it (libcairo2-dev on Debian) and "
      .. "build again with -Dcairo=enabled"
  end
  local title = glyphs.printable(model.title or model.panels[1].title or "")
  local width, height = size.width * 72, size.height * 72
  local canvas <close> = draw.open(format, width, height, size.dpi, title)
  draw_figure(canvas, model, width, height)
  local bytes, failure = canvas:finish()
  return bytes and format == "svg" and with_words(bytes, title, model) or bytes, failure
end

return page
