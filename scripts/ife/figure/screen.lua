-- Draws a figure's panels as text for a terminal.
local axis = require "ife.figure.axis"
local glyphs = require "ife.figure.glyphs"
local layer_names = require "ife.figure.layer_names"
local native = require "ife.window"
local panel_model = require "ife.figure.panel"
local path = require "ife.figure.path"
local raster = require "ife.figure.raster"
local screen_map = require "ife.figure.screen_map"
local shades = require "ife.figure.shades"
local style = require "ife.base.style"

local screen = {}

---@class Window
---@field columns integer
---@field rows integer
---@field unicode boolean
---@field colour boolean
---@field true_colour boolean? 24 bits of it

-- The 256-colour codes nearest the palette of the saved files that show on dark and on light.
local PALETTE = { "38;5;32", "38;5;166", "38;5;36", "38;5;175", "38;5;178", "38;5;74", "39" }
local BOLD = -1
local EMPHASES = { [BOLD] = "1", [0] = "2" } -- grey is faint

local UNICODE = {
  corners = { "┌", "┐", "└", "┘" }, across = "─", down = "│", y_tick = "┤", x_tick = "┬",
  interface = "┊", fringe = "╷", zero = "┈", line = "⠒", dashed = "⠂", dotted = "⠂", guide = "⠂",
  markers = { [0] = "○", "●", "■", "▲", "◆", "▼", "×", "+" },
}
local ASCII = {
  corners = { "+", "+", "+", "+" }, across = "-", down = "|", y_tick = "+", x_tick = "+",
  interface = ":", fringe = ",", zero = " ", line = "-", dashed = "-", dotted = ".", guide = ".",
  markers = { [0] = "o", "*", "#", "^", "@", "v", "x", "+" },
}

-- Dots drawn, and dots left out.
local DASHES = { dashed = { 4, 3 }, dotted = { 1, 2 }, guide = { 1, 1 } }
local WIDEST, NARROWEST, BESIDE = 110, 24, 52 -- columns of a panel; the last, to share a row
local MOST_LEGEND_LINES = 4

local function width_of(text)
  local width = 0
  for _, code in utf8.codes((text:gsub("\27%[[%d;]*m", ""))) do
    width = width + (code < 0x80 and 1 or native.cells(code))
  end
  return width
end

-- What a window needs of any text: its characters, and its colours.
local function device_for(window)
  local device = setmetatable(
    { unicode = window.unicode, colour = window.colour, true_colour = window.true_colour },
    { __index = window.unicode and UNICODE or ASCII })
  -- A colour is a place in the palette, an emphasis, or an escape code.
  function device.paint(text, colour)
    if not window.colour or not colour or text == "" then return text end
    local code = type(colour) == "string" and colour or EMPHASES[colour]
      or PALETTE[(colour - 1) % #PALETTE + 1]
    return ("\27[%sm%s\27[0m"):format(code, text)
  end
  local function spelt(text) return window.unicode and text or glyphs.ascii(text) end
  function device.words(text, room, ending)
    text = spelt(glyphs.printable(text or ""))
    return glyphs.shortened(text, room, width_of, ending and spelt(ending))
  end
  return device
end

local function centred(text, middle, room)
  local width = width_of(text)
  return (" "):rep(math.min(middle - width // 2, room - width)) .. text
end

local function colour_of(series)
  return series.shade and "38;" .. shades.line_code(series.shade) or series.colour
end

local function marker_of(series, device)
  if type(series.shape) == "string" then return series.shape end
  return device.markers[series.shape == 0 and 0 or (series.shape - 1) % #device.markers + 1]
end

-- Without colour, curves in a legend are told apart by letters along them.
local function letters_for(panel, device)
  local letters, count = {}, 0
  for _, series in ipairs(device.colour and {} or panel.series) do
    if series.label and series.style ~= "guide" and not series.shape and count < 26 then
      count = count + 1
      letters[series] = string.char(96 + count)
    end
  end
  return count > 1 and letters or {}, count
end

local function key_of(series, letter, device)
  local stroke = panel_model.parts(series) and (device[series.style] or device.line) or ""
  local middle = series.shape and marker_of(series, device) or letter or stroke
  return device.paint(stroke .. middle .. stroke, colour_of(series))
end

local function legend_lines(panel, device, room)
  local entries, letters = {}, letters_for(panel, device)
  for _, series in ipairs(panel.series) do
    if series.label then
      entries[#entries + 1] = key_of(series, letters[series], device) .. " "
        .. device.words(series.label, room - 4)
    end
  end
  if panel_model.shows_interface(panel) then
    entries[#entries + 1] = device.paint(device.interface, 0) .. " interface"
  end
  local lines = {}
  for i, entry in ipairs(entries) do
    if lines[1] and width_of(lines[#lines]) + 3 + width_of(entry) <= room then
      lines[#lines] = lines[#lines] .. "   " .. entry
    elseif #lines == MOST_LEGEND_LINES then
      lines[#lines + 1] = ("and %d more"):format(#entries - i + 1)
      break
    else
      lines[#lines + 1] = entry
    end
  end
  lines[#lines + 1] = panel.note and device.paint(device.words(panel.note, room), 0)
  return lines
end

-- A box in which each tick of `y`, zero above all, falls in the middle of a row. That takes
-- box.rows rows, of the `rows` on offer.
local function aligned_box(y, rows)
  local first = y.ticks[2] and y.share(y.ticks[1].at)
  local step = first and y.share(y.ticks[2].at) - first
  local rows_a_step = step and math.floor(step * (rows - 1)) or 0
  if rows_a_step < 1 then return { y = y, top = 0, height = 4 * rows - 1, rows = rows } end
  local row = step / rows_a_step
  local above, below = math.ceil((1 - first) / row - 0.5), math.ceil(first / row - 0.5)
  return { y = y, top = 4 * above + 1.5 - (1 - first) * 4 / row, height = 4 / row,
    rows = above + below + 1 }
end

-- As many ticks as is comfortable, or fewer if aligning those would waste too many rows.
local function plan_rows(scale, rows)
  local best
  for count = math.max(math.min(rows // 2, 8), 3), 3, -1 do
    local box = aligned_box(axis.new(scale, count), rows)
    if not best or box.y.ticks[2] and box.rows > 1.15 * best.rows then best = box end
  end
  return best
end

local function draw_backdrop(grid, panel, box, device)
  local zero = panel.zero and path.down(box, 0)
  for column = 1, zero and grid.columns or 0 do
    grid:backdrop(column, select(2, grid:cell(0, zero)), device.zero)
  end
  local marks = path.marks(panel.interfaces, box, 1)
  local many = #marks > grid.columns / 4
  for _, x in ipairs(marks) do
    for row = many and grid.rows or 1, grid.rows do
      grid:backdrop(grid:cell(x, 0), row, many and device.fringe or device.interface)
    end
  end
  for _, front in ipairs(panel.fronts) do
    for _, line in ipairs(path.lines(front, box, 1)) do
      grid:backdrop_along(line, device.interface)
    end
  end
end

-- Stamps a letter on a curve at every `spacing` dots across, from `start` on.
local function draw_letters(grid, lines, letter, start, spacing)
  for _, line in ipairs(lines) do
    for i = 1, #line, 2 do
      local column, row = grid:cell(line[i], line[i + 1])
      if line[i] >= start and not grid:is_stamped(column, row) then
        grid:stamp(column, row, letter, 0)
        start = line[i] + spacing
      end
    end
  end
end

local function draw_markers(grid, series, box, device)
  local points = path.points(series, box, 1)
  local crowded = #points / 2 > grid.columns * 0.6 -- a character each would hide all else
  for i = 1, #points, 2 do
    if crowded then
      grid:dot(points[i], points[i + 1], colour_of(series))
    else
      local column, row = grid:cell(points[i], points[i + 1])
      grid:stamp(column, row, marker_of(series, device), colour_of(series))
    end
  end
end

local function draw_tag(grid, series, box, device)
  local x, y = path.across(box, series.x[#series.x]), path.down(box, series.y[#series.y])
  if not (x and y) then return end
  local column, row = grid:cell(x, y)
  local tag = device.words(series.tag, 8)
  if column + width_of(tag) > grid.columns then -- it goes under the line's end instead
    column, row = math.max(column - width_of(tag) - 2, 0), math.min(row + 1, grid.rows)
  end
  for glyph in tag:gmatch(utf8.charpattern) do
    column = column + 1
    grid:stamp(column, row, glyph, 0)
  end
end

local function draw_data(grid, panel, box, device)
  local letters, count = letters_for(panel, device)
  for _, series in ipairs(panel.series) do
    local lines = panel_model.parts(series) and path.lines(series, box, 1) or {}
    local on, off = table.unpack(DASHES[series.style] or { 1, 0 })
    for _, line in ipairs(lines) do grid:polyline(line, colour_of(series), on, off) end
    if letters[series] then
      local spacing = box.width / 3
      draw_letters(grid, lines, letters[series], (letters[series]:byte() - 96.5) / count * spacing,
        spacing)
    end
    if series.shape then draw_markers(grid, series, box, device) end
    if series.tag then draw_tag(grid, series, box, device) end
  end
end

-- The frame's top edge, which carries the names of the layers.
local function top_edge(grid, panel, box, device)
  local edge, used = "", 0
  local function spell(name) return device.words(name, math.huge) end
  local function dots(text) return 2 * width_of(text) end
  for _, name in ipairs(layer_names.place(panel.layers, box, spell, dots, 6)) do
    local gap, text = math.floor(name.left / 2) - 1 - used, name.text
    if text ~= "" and gap >= 0 then
      edge = ("%s%s %s "):format(edge, device.across:rep(gap), text)
      used = used + gap + width_of(text) + 2
    end
  end
  return device.corners[1] .. edge .. device.across:rep(grid.columns - used) .. device.corners[2]
end

-- The frame's bottom edge, and the line of labels under it.
local function bottom_edge(grid, box, device, indent, room)
  local edge, labels = {}, ""
  for column = 1, grid.columns do edge[column] = device.across end
  for _, tick in ipairs(box.x.ticks) do
    local x, label = path.across(box, tick.at), device.words(tick.label, room)
    if x then
      local column = grid:cell(x, 0)
      local gap = math.min(indent + column - (width_of(label) - 1) // 2, room - width_of(label))
        - width_of(labels)
      edge[column] = device.x_tick
      if gap > 0 then labels = labels .. (" "):rep(gap) .. label end
    end
  end
  return device.corners[3] .. table.concat(edge) .. device.corners[4], labels
end

local function frame_lines(grid, panel, box, device, indent, room)
  local labels, margin = {}, (" "):rep(indent)
  for _, tick in ipairs(box.y.ticks) do
    local y = path.down(box, tick.at)
    if y then labels[select(2, grid:cell(0, y))] = device.words(tick.label, indent) end
  end
  local lines = { margin .. device.paint(top_edge(grid, panel, box, device), 0) }
  for row = 1, grid.rows do
    local label = labels[row] and labels[row] .. " " or ""
    lines[row + 1] = (" "):rep(indent - width_of(label)) .. label
      .. device.paint(labels[row] and device.y_tick or device.down, 0)
      .. grid:text(row, device.unicode, device.paint) .. device.paint(device.down, 0)
  end
  local edge, under = bottom_edge(grid, box, device, indent, room)
  lines[#lines + 1] = margin .. device.paint(edge, 0)
  lines[#lines + 1] = under
  return lines
end

local function is_labelled(along)
  return along.name ~= "" or along.factor ~= nil
end

local function extend(lines, more)
  return table.move(more, 1, #more, #lines + 1, lines)
end

-- A panel's legend, and the rows of its frame, for it to fit `room` columns and `height` lines.
local function plan_panel(panel, device, room, height)
  local legend = legend_lines(panel, device, room)
  local tallest = math.max(room // (panel.y.log and 3 or 4), 16)
  local rows = math.max(5, math.min(height - #legend - (panel.title and 6 or 5), tallest))
  return { panel = panel, legend = legend, box = plan_rows(panel.y, rows) }
end

-- The lines of a panel's colour bar, if it has one, and their width. A map fills all the rows.
local function plan_bar(panel, box, rows, device)
  if not panel.map then return {}, 0 end
  box.top, box.height, box.rows = 0, 4 * rows - 1, rows
  box.z = axis.new(panel.z, math.min(rows // 2, 8))
  local bar, width = screen_map.bar(box.z, rows, device), 0
  for _, line in ipairs(bar) do width = math.max(width, width_of(line)) end
  return bar, width
end

-- The line above a frame: the label of y, and at the right that of a colour bar.
local function heading(box, device, room)
  local right = box.z and device.words(box.z.name, room // 2, box.z.factor) or ""
  if right == "" then return device.words(box.y.name, room, box.y.factor) end
  local left = device.words(box.y.name, room - width_of(right) - 2, box.y.factor)
  return left .. (" "):rep(room - width_of(left) - width_of(right)) .. right
end

-- A planned panel as lines of text, with the rows and headings that it shares with its neighbour.
local function panel_lines(plan, device, room, shared)
  local panel, box, indent = plan.panel, plan.box, 0
  for _, tick in ipairs(box.y.ticks) do
    indent = math.max(indent, width_of(device.words(tick.label, 12)) + 1)
  end
  local bar, bar_width = plan_bar(panel, box, shared.rows, device)
  local grid = raster.new(math.max(room - indent - 2 - bar_width, 1), shared.rows)
  box.left, box.top = 0, box.top + 4 * ((shared.rows - box.rows) // 2)
  box.x, box.width = axis.new(panel.x, math.min(grid.columns / 8, 10)), 2 * grid.columns - 1
  draw_backdrop(grid, panel, box, device)
  if panel.map then screen_map.draw(grid, panel.map, box, device) end
  draw_data(grid, panel, box, device)
  local frame = frame_lines(grid, panel, box, device, indent, room)
  for row, line in ipairs(bar) do frame[row + 1] = frame[row + 1] .. line end

  local lines, middle = {}, indent + 1 + grid.columns // 2
  local function caption(text) lines[#lines + 1] = centred(text, middle, room) end
  if shared.title then caption(device.paint(device.words(panel.title, room), BOLD)) end
  if shared.label then lines[#lines + 1] = heading(box, device, room) end
  extend(lines, frame)
  if is_labelled(box.x) then caption(device.words(box.x.name, room, box.x.factor)) end
  for _, line in ipairs(plan.legend) do caption(line) end
  return lines
end

-- One panel, or two side by side with their frames level.
local function row_lines(panels, device, room, height)
  local plans, shared = {}, { rows = 0 }
  for i, panel in ipairs(panels) do
    plans[i] = plan_panel(panel, device, room, height)
    shared.rows = math.max(shared.rows, plans[i].box.rows)
    shared.title = shared.title or (panel.title or "") ~= ""
    shared.label = shared.label or is_labelled(plans[i].box.y) or panel.map ~= nil
  end
  local lines = panel_lines(plans[1], device, room, shared)
  for i, right in ipairs(plans[2] and panel_lines(plans[2], device, room, shared) or {}) do
    lines[i] = (lines[i] or "") .. (" "):rep(room - width_of(lines[i] or "") + 2) .. right
  end
  return lines
end

local function variable(name)
  local value = os.getenv(name)
  return value ~= "" and value or nil
end

local function size_from(name, default)
  local size = math.tointeger(tonumber(variable(name) or ""))
  return size and size > 0 and size < 1e4 and size or default
end

--- What standard output can show, now.
---@return Window
function screen.window()
  local columns, rows = native.size()
  local locale = variable("LC_ALL") or variable("LC_CTYPE") or variable("LANG") or ""
  return {
    columns = columns or size_from("COLUMNS", 80),
    rows = rows or size_from("LINES", 28),
    unicode = locale:lower():find("utf%-?8") ~= nil,
    colour = style.enabled(io.stdout),
    true_colour = variable("COLORTERM") == "truecolor" or variable("COLORTERM") == "24bit",
  }
end

--- A figure as text that fits the window, leaving a line for the prompt and one for the command.
---@param model Model
---@param window Window
---@return string
function screen.render(model, window)
  local device, panels = device_for(window), model.panels
  local width = math.max(window.columns - 1, NARROWEST)
  local columns = panels[2] and width >= 2 * BESIDE + 2 and 2 or 1
  local room = math.min((width + 2) // columns - 2, WIDEST)
  local height = window.rows - 2 - (model.title and 1 or 0)
  -- Stacked panels share the window if that leaves them readable, and otherwise scroll.
  local shared = (height + 1) // math.ceil(#panels / columns) - 1
  height = math.min(height, math.max(shared, 19))
  local lines = {}
  if model.title then
    width = (room + 2) * columns - 2
    lines[1] = centred(device.paint(device.words(model.title, width), BOLD), width // 2, width)
  end
  for i = 1, #panels, columns do
    if i > 1 then lines[#lines + 1] = "" end
    extend(lines, row_lines(table.move(panels, i, i + columns - 1, 1, {}), device, room, height))
  end
  return table.concat(lines, "\n")
end

return screen
