-- Lines of text in aligned columns, for everything that prints as a table.
local columns = {}

--- A longer table is abridged, so that it fits on a screen.
columns.MOST_ROWS = 12

--- A number with the six digits that a summary shows.
---@param x number
---@return string
function columns.number(x) return ("%.6g"):format(x) end

--- A count with its noun, such as "1 layer" or "2 layers".
---@param count integer
---@param noun string
---@return string
function columns.plural(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

--- The number of characters in a text, or of bytes if it is not UTF-8.
---@param text string
---@return integer
function columns.width(text) return utf8.len(text) or #text end

--- Adds `more` to the end of `lines`.
---@param lines any[]
---@param more any[]
---@return any[] lines
function columns.append(lines, more) return table.move(more, 1, #more, #lines + 1, lines) end

local function padded(row, widths, flush_right)
  if type(row) ~= "table" then return row end
  local cells = {}
  for k, cell in ipairs(row) do
    local gap = (" "):rep(widths[k] - columns.width(cell))
    cells[k] = flush_right and gap .. cell or cell .. gap
  end
  return table.concat(cells, "  ")
end

--- Rows of cells as indented, aligned lines. A row that is a string stays as it is.
---@param rows (string[]|string)[]
---@param flush_right boolean?
---@return string[]
function columns.aligned(rows, flush_right)
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for k, cell in ipairs(type(row) == "table" and row or {}) do
      widths[k] = math.max(widths[k] or 0, columns.width(cell))
    end
  end
  for i, row in ipairs(rows) do
    lines[i] = ("  " .. padded(row, widths, flush_right)):gsub(" +$", "")
  end
  return lines
end

return columns
