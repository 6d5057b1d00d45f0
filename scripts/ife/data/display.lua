-- A table's values as text for people to read.
local columns = require "ife.base.columns"

local display = {}

local PRINTED_DIGITS = 6
local MOST_ROWS_WHOLE, ROWS_AT_EACH_END = 40, 5 -- a longer table is abridged
local MOST_COLUMNS, WIDEST_CELL = 20, 40
local DAY = 86400
local LATEST = 1e12 -- seconds, beyond the year 9999; a row of the user's own may hold any number

--- A date as in ISO 8601, to the second, in UTC.
---@param seconds number from 1970
---@param is_whole_day boolean? leaves out the time
---@return string
function display.date(seconds, is_whole_day)
  return os.date(is_whole_day and "!%Y-%m-%d" or "!%Y-%m-%d %H:%M:%S", math.floor(seconds))
end

local function has_whole_days(values)
  for _, value in ipairs(values) do
    if type(value) == "number" and value % DAY > 0 then return false end
  end
  return true
end

--- The way to show a column's values.
---@param column ife.Column
---@param digits integer significant
---@param missing string
---@return fun(value: number|string): string
function display.formatter(column, digits, missing)
  local format = "%." .. digits .. "g"
  local is_whole_day = column.is_date and has_whole_days(column.values)
  return function(value)
    if type(value) == "string" then return value end
    if value ~= value then return missing end
    if column.is_date and math.abs(value) < LATEST then
      return display.date(value, is_whole_day)
    end
    return (math.type(value) == "integer" and "%d" or format):format(value)
  end
end

local function on_one_line(text)
  if (utf8.len(text) or 0) > WIDEST_CELL then
    text = text:sub(1, utf8.offset(text, WIDEST_CELL - 2) - 1) .. "..."
  end
  return (text:gsub("[\0-\31\127]", " "):gsub("\xC2[\x80-\x9F]", " "))
end

--- What print shows.
---@param state ife.TableState
---@return string
function display.text(state)
  local is_abridged = state.count > MOST_ROWS_WHOLE
  local shown = is_abridged and 2 * ROWS_AT_EACH_END or state.count
  local rows = {}
  for i = 1, shown + 1 do rows[i] = {} end
  for k = 1, math.min(#state.columns, MOST_COLUMNS) do
    local column = state.columns[k]
    local format = display.formatter(column, PRINTED_DIGITS, "NaN")
    rows[1][k] = on_one_line(column.name)
    for i = 1, shown do
      local row = i > ROWS_AT_EACH_END and state.count - shown + i or i
      rows[i + 1][k] = on_one_line(format(column.values[row]))
    end
  end
  if is_abridged then table.insert(rows, ROWS_AT_EACH_END + 2, { "..." }) end
  local heading = ("Table of %s and %s%s"):format(columns.plural(state.count, "row"),
    columns.plural(#state.columns, "column"),
    #state.columns > MOST_COLUMNS and (", with the first %d shown"):format(MOST_COLUMNS) or "")
  return table.concat(columns.append({ heading }, columns.aligned(rows, true)), "\n")
end

return display
