-- Shares out a page among a figure's panels and their text. Lengths are points.
local axis = require "ife.figure.axis"
local glyphs = require "ife.figure.glyphs"
local legend = require "ife.figure.legend"
local lettering = require "ife.figure.lettering"
local page_map = require "ife.figure.page_map"

local arrange = {}

---@class Cell a panel's place on the page, and its text as lines
---@field panel Panel
---@field left number
---@field top number
---@field width number
---@field title string[]
---@field title_size number
---@field x_label string[]
---@field y_label string[]
---@field z_label string[]? beside a colour bar
---@field z_label_offset number? from the frame
---@field legend Legend
---@field note string[]
---@field box Box

local TITLE, LABEL, SMALL = lettering.TITLE, lettering.LABEL, lettering.SMALL
local LEADING = lettering.LEADING
local MARGIN = 7
local TICK_LABELS = 19 -- the height of the x ticks with their labels
local Y_AXIS = 64 -- the most width that a y axis usually takes
local NARROWEST_CELL, LOWEST_FRAME = 150, 90 -- any less leaves too few ticks to read a curve by
local COLOUR_BAR = 45 -- the width that one usually takes, with its text
local TAG = 21 -- the room for a tag such as h¹⁰ after the end of a line
local MOST_LINES = 3 -- of a title, a label or a note
local SHRINKING = 0.97 -- a step of the search for the scale at which a figure fits

arrange.MARGIN, arrange.TICK_LABELS = MARGIN, TICK_LABELS

local function natural_columns(count)
  return count == 3 and 3 or math.min(count, 2)
end

local function narrowest_cell(model)
  for _, panel in ipairs(model.panels) do
    if panel.map then return NARROWEST_CELL + COLOUR_BAR end
  end
  return NARROWEST_CELL
end

local function axis_label(canvas, along, room)
  return lettering.wrap(canvas, along.name, LABEL, room, MOST_LINES, along.factor)
end

local function new_cell(canvas, panel, width, title_size)
  local across = axis.new(panel.x, 3)
  return { panel = panel, width = width, title_size = title_size,
    title = lettering.wrap(canvas, panel.title, title_size, width, MOST_LINES),
    x_label = axis_label(canvas, across, width - Y_AXIS),
    legend = legend.plan(canvas, panel, width),
    note = lettering.wrap(canvas, panel.note, SMALL, width, MOST_LINES) }
end

-- The panels of a row leave the same room above and below, so that their frames line up.
local function new_row(cells)
  local title, names, below = 4, 0, 0
  for _, cell in ipairs(cells) do
    if cell.title[1] then title = math.max(title, #cell.title * LEADING + 5) end
    if cell.panel.layers[1] then names = LEADING + 1 end
    below = math.max(below, (#cell.x_label + cell.legend.rows + #cell.note) * LEADING)
  end
  return { cells = cells, above = title + names, below = TICK_LABELS + below }
end

-- A frame is high enough for a long label beside it to take two lines, within reason.
local function lowest_frame(canvas, model)
  local height = LOWEST_FRAME
  for _, panel in ipairs(model.panels) do
    for _, scale in ipairs { panel.y, panel.z } do
      height = math.max(height, canvas:measure(glyphs.printable(scale.label or ""), LABEL) / 2)
    end
  end
  return math.min(height, 2 * LOWEST_FRAME)
end

-- The text of a page, and `text_height`, which is all of its height that the frames cannot have.
local function plan_text(canvas, model, width, columns)
  local plan = { width = width, rows = {},
    title = lettering.wrap(canvas, model.title, TITLE, width - 2 * MARGIN, MOST_LINES) }
  plan.top = MARGIN + (plan.title[1] and #plan.title * LEADING + 6 or 0)
  plan.text_height = plan.top
  local cell_width = (width - MARGIN) / columns - MARGIN
  local title_size = (model.title or cell_width < 1.6 * NARROWEST_CELL) and LABEL or TITLE
  for first = 1, #model.panels, columns do
    local cells = {}
    for i = first, math.min(first + columns - 1, #model.panels) do
      cells[#cells + 1] = new_cell(canvas, model.panels[i], cell_width, title_size)
    end
    local row = new_row(cells)
    plan.rows[#plan.rows + 1] = row
    plan.text_height = plan.text_height + row.above + row.below + MARGIN
  end
  plan.least_height = plan.text_height + #plan.rows * lowest_frame(canvas, model)
  return plan
end

-- The text of a page with as many panels side by side as suit its width.
local function plan_for_width(canvas, model, width)
  local most = math.max(1, math.floor((width - MARGIN) / (narrowest_cell(model) + MARGIN)))
  return plan_text(canvas, model, width, math.min(natural_columns(#model.panels), most))
end

-- Sets the cell's y axis and its label, and returns the width that they take.
local function plan_y_axis(canvas, cell, top, height)
  local up = axis.new(cell.panel.y, math.min(height / 15, 9))
  local widest = 14
  for _, tick in ipairs(up.ticks) do
    widest = math.max(widest, canvas:measure(glyphs.printable(tick.label), SMALL))
  end
  cell.box = { top = top, height = height, y = up }
  cell.y_label = axis_label(canvas, up, height + 10)
  return (cell.y_label[1] and #cell.y_label * LEADING + 3 or 0) + widest + 6
end

-- The panel's x scale, with margins that keep any tags within a frame so wide.
local function x_scale(panel, width)
  for _, series in ipairs(panel.series) do
    if series.tag and panel.x.margin > 0 then
      local margin = math.max(panel.x.margin, TAG / math.max(width - 2 * TAG, 2 * TAG))
      return setmetatable({ margin = margin }, { __index = panel.x })
    end
  end
  return panel.x
end

-- Every frame has the same height, and those of a column have the same left and right edges.
local function place_frames(canvas, plan, height)
  local frame_height, top, indents = (height - plan.text_height) / #plan.rows, plan.top, {}
  local right_margins = {}
  for _, row in ipairs(plan.rows) do
    for column, cell in ipairs(row.cells) do
      cell.left, cell.top = MARGIN + (column - 1) * (cell.width + MARGIN), top
      local indent = plan_y_axis(canvas, cell, top + row.above, frame_height)
      indents[column] = math.max(indents[column] or 0, indent)
      local right_margin = cell.panel.map and page_map.plan(canvas, cell) or 8
      right_margins[column] = math.max(right_margins[column] or 0, right_margin)
    end
    top = top + row.above + frame_height + row.below + MARGIN
  end
  for _, row in ipairs(plan.rows) do
    for column, cell in ipairs(row.cells) do
      local box = cell.box
      box.left = cell.left + indents[column]
      box.width = cell.width - indents[column] - right_margins[column]
      box.x = axis.new(x_scale(cell.panel, box.width), math.min(box.width / 30, 9))
      cell.x_label = lettering.wrap(canvas, box.x.name, LABEL, cell.width - Y_AXIS,
        math.max(#cell.x_label, 1), box.x.factor)
    end
  end
end

--- The size of a figure's page. A length that is not given keeps the figure's proportions, though
--- the height grows if the panels need more.
---@param canvas userdata to measure text on
---@param model Model
---@param width number?
---@param height number?
---@return number width
---@return number height
function arrange.size(canvas, model, width, height)
  local columns = natural_columns(#model.panels)
  local rows = math.ceil(#model.panels / columns)
  local across, down = 4 * columns, 3.2 * rows + (model.title and 0.25 or 0) -- inches
  if columns == 1 then across, down = 5.5, 4 end
  if height then return width or height * across / down, height end
  width = width or 72 * across
  return width, math.max(width * down / across, plan_for_width(canvas, model, width).least_height)
end

--- The places of everything on a page. If that is too small, it is planned as a larger one, and
--- `scale` is the factor that brings it to size.
---@param canvas userdata to measure text on
---@param model Model
---@param width number
---@param height number
---@return {title: string[], width: number, rows: {cells: Cell[]}[]} plan
---@return number scale at most 1
function arrange.page(canvas, model, width, height)
  local scale = math.min(1, width / (narrowest_cell(model) + 2 * MARGIN))
  local plan = plan_for_width(canvas, model, width / scale)
  while plan.least_height > height / scale do
    scale = scale * SHRINKING
    plan = plan_for_width(canvas, model, width / scale)
  end
  place_frames(canvas, plan, height / scale)
  return plan, scale
end

return arrange
