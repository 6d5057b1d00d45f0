-- A panel's legend on a Cairo canvas. Lengths are points.
local ink = require "ife.figure.ink"
local lettering = require "ife.figure.lettering"
local panel_model = require "ife.figure.panel"

local legend = {}

---@class Legend
---@field entries {text: string, series: Series?, width: number}[] a line each, column by column
---@field rows integer
---@field widths number[] of the columns, each with the gap after it
---@field width number
---@field left_over integer the series that have no line

local SMALL, LEADING = lettering.SMALL, lettering.LEADING
local KEY, INDENT, GAP = 15, 19, 8 -- a key's length, where its text starts, and between columns
local MOST_ROWS, LABEL_LINES = 10, 3

-- A label that needs several lines has the whole width, so that they stay together.
local function entries_of(canvas, panel, room)
  local entries = {}
  local function add(series)
    local lines = lettering.wrap(canvas, series.label, SMALL, room - INDENT, LABEL_LINES)
    for i, text in ipairs(lines) do
      local width = lines[2] and room or INDENT + canvas:measure(text, SMALL)
      entries[#entries + 1] = { text = text, series = i == 1 and series or nil, width = width }
    end
  end
  for _, series in ipairs(panel.series) do add(series) end
  if panel_model.shows_interface(panel) then add(ink.INTERFACE) end
  if panel.nodes[1] then add(ink.GRID) end
  return entries
end

local function fill(entries, rows, room)
  local plan = { entries = {}, rows = rows, widths = {}, width = -GAP, left_over = 0 }
  for i, entry in ipairs(entries) do
    local column = (i - 1) // rows + 1
    local before = plan.widths[column] or 0
    local width = math.max(before, entry.width + GAP)
    if column > 1 and plan.width - before + width > room then break end
    plan.entries[i], plan.widths[column] = entry, width
    plan.width = plan.width - before + width
  end
  return plan
end

--- The legend in as few rows as fit `room`. What is left over is counted in its last line.
---@param canvas userdata
---@param panel Panel
---@param room number
---@return Legend
function legend.plan(canvas, panel, room)
  local entries, plan = entries_of(canvas, panel, room), fill({}, 0, room)
  while plan.rows < MOST_ROWS and #plan.entries < #entries do
    plan = fill(entries, plan.rows + 1, room)
  end
  if #plan.entries == #entries then return plan end
  for i = #plan.entries, #entries do
    if entries[i].series then plan.left_over = plan.left_over + 1 end
  end
  return plan
end

--- Draws a planned legend from its top left corner.
---@param canvas userdata
---@param plan Legend
---@param x number
---@param top number
function legend.draw(canvas, plan, x, top)
  for i, entry in ipairs(plan.entries) do
    local column, row = (i - 1) // plan.rows + 1, (i - 1) % plan.rows
    local y = top + (row + 0.5) * LEADING
    if i == #plan.entries and plan.left_over > 0 then
      return lettering.write(canvas, ("%d more"):format(plan.left_over), SMALL, x, y + 3, 0)
    end
    if entry.series then ink.key(canvas, entry.series, x, x + KEY, y) end
    lettering.write(canvas, entry.text, SMALL, x + INDENT, y + 3, 0)
    if row == plan.rows - 1 then x = x + plan.widths[column] end
  end
end

return legend
