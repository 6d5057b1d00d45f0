-- A sheet as CSV: one line of names, then one line a row.
local glyphs = require "ife.figure.glyphs"
local numbers_of = require "ife.save.number"

local function cell(value)
  -- A spreadsheet would run these as formulas, quoted or not. Doubling a leading apostrophe too
  -- means that dropping one always gives the text back.
  local text = glyphs.valid(value):gsub("\0", "\u{FFFD}")
  if text:find("^%s*[=+%-@]") or text:find("^['\t\r\n]") then text = "'" .. text end
  if text:find("^[%a_][%w_]*$") or text == "" then return text end
  return '"' .. text:gsub('"', '""') .. '"'
end

---@param sheet Sheet
---@param put fun(text: string)
return function(sheet, put)
  local columns, cells, number = sheet.columns, {}, numbers_of(sheet, "")
  -- CSV has nowhere else for a title, and a column of it lets files be stacked.
  local title = sheet.is_titled and "," .. cell(sheet.title) or ""
  for k, column in ipairs(columns) do cells[k] = cell(column.name) end
  put(table.concat(cells, ",") .. (sheet.is_titled and ",title\n" or "\n"))
  for i = 1, #columns[1].values do
    for k, column in ipairs(columns) do
      local value = column.values[i]
      cells[k] = type(value) == "string" and cell(value) or number(value)
    end
    put(table.concat(cells, ",") .. title .. "\n")
  end
end
