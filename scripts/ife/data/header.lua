-- Finds the header, a row of units and the first row of data among the first records of a file.
local names = require "ife.data.names"
local units = require "ife.data.units"

local header = {}

---@class ife.Record the texts of a line's cells, as ife.delimited gives them
---@field kinds string[]
---@field is_quoted boolean[]
---@field is_comment boolean
---@field follows_gap boolean whether empty lines or comments lie just above it
---@field position integer
---@field line integer
---@field next_position integer
---@field next_line integer

---@class ife.Sample the first records, cut at one separator
---@field separator string
---@field records ife.Record[] without the comments
---@field comments ife.Record[]
---@field width integer the usual number of cells

local NO_VALUE = { empty = true, missing = true, text = true, guarded = true }

-- A number, a date or a time.
local function is_value(kind) return kind ~= nil and not NO_VALUE[kind] end

-- How many cells are not empty, and the place of the last of them.
local function filled(record)
  local count, last = 0, 0
  for k, kind in ipairs(record.kinds) do
    if kind ~= "empty" then count, last = count + 1, k end
  end
  return count, last
end

-- Which columns hold values and how many are in use, from the later records, which are data.
local function shape_of(sample)
  local shape = { is_numeric = {}, used = 0, last = 0, width = sample.width }
  for k = 1, sample.width do
    local is_used = false
    for i = #sample.records // 2 + 1, #sample.records do
      local kind = sample.records[i].kinds[k] or "empty"
      if is_value(kind) then shape.is_numeric[k] = true end
      is_used = is_used or kind ~= "empty"
    end
    if is_used then shape.used, shape.last = shape.used + 1, k end
  end
  return shape
end

-- A row with a bad cell is still data, so that the cell is reported and the row is not lost.
local function is_data(record, shape)
  local values, texts, missing = 0, 0, 0
  for k in pairs(shape.is_numeric) do
    if is_value(record.kinds[k]) then values = values + 1 end
    if record.kinds[k] == "text" then texts = texts + 1 end
    if record.kinds[k] == "missing" then missing = missing + 1 end
  end
  if missing > 0 and texts == 0 then return true end
  return values > 0 and values >= texts and (texts == 0 or #record >= shape.last)
end

local function spans_columns(record, shape)
  local count, last = filled(record)
  return last >= shape.last and last <= shape.width and 2 * count >= shape.used
end

-- Where spaces separate cells, "T [K]" and "heat flux" have come apart. A unit goes back to its
-- name; failing that, only two spaces or more separate names.
local function rejoined(record, width, text)
  if #record == width then return record end
  local cells, depth = {}, 0
  for _, cell in ipairs(record) do
    if cells[1] and (depth > 0 or cell:find("^[(%[]")) then
      cells[#cells] = cells[#cells] .. " " .. cell
    else
      cells[#cells + 1] = cell
    end
    depth = depth + select(2, cell:gsub("[(%[]", "")) - select(2, cell:gsub("[)%]]", ""))
  end
  if #cells ~= width then
    local line = text:sub(record.position, record.next_position - 1):gsub("^[ \t#%%/]+", "")
    cells = {}
    line = names.trimmed(line):gsub("  +", "\t")
    for cell in line:gmatch("[^\t]+") do cells[#cells + 1] = cell end
  end
  if #cells ~= width then return record end
  cells.kinds = {}
  for k = 1, width do cells.kinds[k] = "text" end
  return setmetatable(cells, { __index = function(_, key)
    if type(key) == "string" then return record[key] end
  end })
end

-- The units in a record, if it holds nothing else.
local function units_in(record, shape)
  if not record or #record > shape.width or not next(shape.is_numeric) then return nil end
  local found, has_unit = {}, false
  for k, cell in ipairs(record) do
    found[k] = record.kinds[k] ~= "guarded" and units.read(cell)
    if not found[k] then return nil end
    has_unit = has_unit or shape.is_numeric[k] and cell ~= ""
  end
  return has_unit and found or nil
end

-- A title such as "Wall, north side" can have as many cells as the header under it.
local function follows_title(record, earlier, text, separator)
  local function is_prose(line)
    return text:sub(line.position, line.next_position - 1):find(separator .. " ", 1, true)
  end
  return separator ~= " " and is_prose(earlier) and not is_prose(record)
end

local function names_a_numeric_column(record, shape)
  for k in pairs(shape.is_numeric) do
    if record.kinds[k] == "text" then return true end
  end
  return false
end

local function supersedes(record, earlier, sample, shape, text)
  if units_in(record, shape) or not names_a_numeric_column(record, shape) then return false end
  if record.follows_gap or filled(record) > filled(earlier) then return true end
  return sample.separator == " " or follows_title(record, earlier, text, sample.separator)
end

-- The best header among the records that start above a line.
local function best_above(line, records, sample, shape, text)
  local best
  for _, record in ipairs(records) do
    if record.line >= line then break end
    if sample.separator == " " then record = rejoined(record, sample.width, text) end
    if spans_columns(record, shape) and not is_data(record, shape) then
      if not next(shape.is_numeric) then return record end
      if not best or supersedes(record, best, sample, shape, text) then best = record end
    end
  end
  return best
end

-- Lines such as "Station;123" look like data. A header then follows them, after an empty line or
-- a title, or with more cells than any of them.
local function after_preamble(sample, shape, text)
  local records, widest = sample.records, 0
  for i = 2, #records - 1 do
    local record = records[i]
    widest = math.max(widest, (filled(records[i - 1])))
    local is_set_apart = record.follows_gap or filled(record) > widest
      or i == 2 and follows_title(record, records[1], text, sample.separator)
    if is_set_apart and spans_columns(record, shape) and is_data(records[i + 1], shape) then
      local is_all_text = filled(record) > 1
      for k in pairs(shape.is_numeric) do
        is_all_text = is_all_text and record.kinds[k] == "text"
      end
      if is_all_text then return record end
    end
  end
end

local function first_that(records, passes)
  for i, record in ipairs(records) do
    if passes(record) then return record, records[i - 1] end
  end
end

local function find_header(sample, shape, text)
  local records = sample.records
  local first, above = first_that(records, function(record) return is_data(record, shape) end)
  local line = first and first.line or math.huge
  local found = best_above(line, records, sample, shape, text)
    or after_preamble(sample, shape, text)
  if found then return found, true end
  local comment = first and best_above(line, sample.comments, sample, shape, text)
  if comment and (not above or above.line < comment.line) then return comment, true end
  -- With too few or too many names it is still the header, and the rows are checked against it.
  if above and above.next_line == line and filled(above) > 1 then return above, false end
end

---@class ife.Head
---@field names string[]? as the header has them, with the units of the row under it
---@field line integer? of the header
---@field fits boolean? whether the header has as many cells as the rows
---@field first ife.Record? the first row of data

--- The head of a table.
---@param sample ife.Sample
---@param text string
---@param has_header boolean? nil to find out
---@return ife.Head
function header.find(sample, text, has_header)
  local shape, records = shape_of(sample), sample.records
  local function is_row(record) return is_data(record, shape) or spans_columns(record, shape) end
  local record, fits
  if has_header ~= false then record, fits = find_header(sample, shape, text) end
  if has_header and not record then
    record, fits = first_that(records, is_row) or records[1], true
  end
  if not record then return { first = first_that(records, is_row) or records[1] } end

  local head = { names = {}, line = record.line, fits = fits }
  local function first_below(line)
    return (first_that(records, function(other) return other.line > line end))
  end
  head.first = first_below(record.line)
  local found = units_in(head.first, shape)
  if found then head.first = first_below(head.first.line) end
  for k, cell in ipairs(record) do
    local unit = found and found[k] or ""
    head.names[k] = names.trimmed(cell) .. (unit ~= "" and (" (%s)"):format(unit) or "")
  end
  return head
end

return header
