-- Strict readers of CSV and JSON, to check saved files by another route than the writers'.
local readers = {}

--- The rows under the header, each a table of strings by column name, and the header.
function readers.csv(text)
  local rows, cells, at = {}, {}, 1
  while at <= #text do
    local cell, stop = text:match('^([^",\n]*)()', at)
    while text:sub(stop, stop) == '"' do
      local quoted, after = text:match('^"([^"]*)"()', stop)
      cell, stop = cell .. (stop > at and '"' or "") .. quoted, after
    end
    cells[#cells + 1], at = cell, stop + 1
    assert(text:find("^[,\n]", stop), "a cell is not ended")
    if text:sub(stop, stop) == "\n" then rows[#rows + 1], cells = cells, {} end
  end
  local header = table.remove(rows, 1)
  for i, row in ipairs(rows) do
    assert(#row == #header, "a row is not as long as the header")
    rows[i] = {}
    for k, name in ipairs(header) do rows[i][name] = row[k] end
  end
  return rows, header
end

local ESCAPES = { n = "\n", t = "\t", ['"'] = '"', ["\\"] = "\\" }

local function json_string(text, at)
  local parts = {}
  while true do
    local plain, stop = text:match('^([^"\\\0-\31]*)()', at)
    parts[#parts + 1] = plain
    if text:sub(stop, stop) == '"' then return table.concat(parts), stop + 1 end
    local code = text:match("^\\u(%x%x%x%x)", stop)
    parts[#parts + 1] = code and utf8.char(tonumber(code, 16))
      or assert(ESCAPES[text:match("^\\(.)", stop)], "a bad character in a string")
    at = stop + (code and 6 or 2)
  end
end

local function json_value(text, at)
  local first, after = text:match("^%s*(.)()", at)
  if first == '"' then return json_string(text, after) end
  if first == "n" then return false, assert(text:match("^ull()", after)) end
  if first ~= "[" and first ~= "{" then
    local number, stop = text:match("^%s*(%-?%d[%d.e+-]*)()", at)
    return assert(tonumber(number)), stop
  end
  local result, close = {}, first == "[" and "]" or "}"
  if text:sub(after, after) == close then return result, after + 1 end
  repeat
    local key = #result + 1
    if first == "{" then
      key, after = json_value(text, after)
      after = assert(text:match("^:()", after))
    end
    result[key], after = json_value(text, after)
    local separator, stop = text:match("^%s*(.)()", after)
    after = stop
    assert(separator == "," or separator == close, "a list is not ended")
  until separator == close
  return result, after
end

--- The value of a JSON text, with false for null.
function readers.json(text)
  assert(utf8.len(text), "not UTF-8")
  local value, after = json_value(text, 1)
  assert(text:find("^%s*$", after), "text after the value")
  return value
end

return readers
