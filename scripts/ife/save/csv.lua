-- A sheet as CSV: one line of names, then one line a row.
local delimited = require "ife.delimited"
local glyphs = require "ife.figure.glyphs"
local numbers_of = require "ife.save.number"

local function cell(value, needs_guard)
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
  return function(value)
    if type(value) ~= "string" then return number(value) end
    return cell(value, is_among_numbers or sheet.is_users_data and looks_like_value(value))
  end
end

---@param sheet Sheet
---@param put fun(text: string)
return function(sheet, put)
  local columns, cells, writers, number = sheet.columns, {}, {}, numbers_of(sheet, "")
  -- CSV has nowhere else for a title, and a column of it lets files be stacked.
  local title = sheet.is_titled and "," .. cell(sheet.title) or ""
  for k, column in ipairs(columns) do
    cells[k] = cell(column.name, sheet.is_users_data and looks_like_value(column.name))
    writers[k] = writer_of(sheet, column, number)
  end
  put(table.concat(cells, ",") .. (sheet.is_titled and ",title\n" or "\n"))
  for i = 1, #columns[1].values do
    for k, column in ipairs(columns) do cells[k] = writers[k](column.values[i]) end
    local line = table.concat(cells, ",")
    -- Readers pass over a row of empty cells.
    if #line < #columns then
      line = (columns[1].values[i] == "" and cell("", true) or "NaN") .. line
    end
    put(line .. title .. "\n")
  end
end
