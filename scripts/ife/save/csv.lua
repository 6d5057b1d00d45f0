-- A sheet as CSV: one line of names, then one line a row.
local delimited = require "ife.delimited"
local glyphs = require "ife.figure.glyphs"
local numbers_of = require "ife.save.number"
local rows = require "ife.rows"

local function cell(value, needs_guard)
  if not needs_guard and value:find("^[A-Za-z_][ !#-~]*$") then -- Most text needs no escapes.
    return value:find("^[%w_]*$") and value or '"' .. value .. '"'
  end
  -- A spreadsheet would run these as formulas, quoted or not. Doubling a leading apostrophe too
  -- means that dropping one always gives the text back.
  local text = glyphs.valid(value):gsub("\0", "\u{FFFD}")
  if needs_guard or text:find("^%s*[=+%-@]") or text:find("^['\t\r\n]") then text = "'" .. text end
  if text:find("^[%a_][%w_]*$") or text == "" then return text end
  return '"' .. text:gsub('"', '""') .. '"'
end

local function looks_like_value(text) return text ~= "" and delimited.kind(text) ~= "text" end

local function has_numbers(column)
  for _, value in ipairs(column.values) do
    if type(value) == "number" then return true end
  end
  return false
end

-- In a user's data, the apostrophe also marks text that would be read as a value or as a bad cell.
local function writer_of(sheet, column, number)
  local is_among_numbers = sheet.is_users_data and has_numbers(column)
  local last, text -- A layer's name comes again in each of its rows.
  return function(value)
    if text and value == last then return text end
    if type(value) ~= "string" then return number(value) end
    last = value
    text = cell(value, is_among_numbers or sheet.is_users_data and looks_like_value(value))
    return text
  end
end

-- Readers pass over a row of empty cells, so the first cell of such a row gets a mark.
local function marking_empty_rows(lists, writers)
  local function write_first(value, row)
    local text = writers[1](value)
    if text ~= "" then return text end
    for k = 2, #lists do
      if writers[k](lists[k][row]) ~= "" then return text end
    end
    return value == "" and cell("", true) or "NaN"
  end
  return { write_first, table.unpack(writers, 2) }
end

---@param sheet Sheet
---@param put fun(text: string)
return function(sheet, put)
  local names, lists, writers = {}, {}, {}
  local number, is_in_full = numbers_of(sheet, "")
  for k, column in ipairs(sheet.columns) do
    names[k] = cell(column.name, sheet.is_users_data and looks_like_value(column.name))
    lists[k], writers[k] = column.values, writer_of(sheet, column, number)
  end
  -- CSV has nowhere else for a title, and a column of it lets files be stacked.
  local ending = sheet.is_titled and "," .. cell(sheet.title) .. "\n" or "\n"
  put(table.concat(names, ",") .. (sheet.is_titled and ",title\n" or "\n"))
  rows.write(put, lists, marking_empty_rows(lists, writers), #lists[1], ending, is_in_full)
  if #lists[1] > 0 then put(ending) end
end
