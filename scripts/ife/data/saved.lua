-- Reads back the JSON, Markdown and LaTeX files that ife saves. docs/formats.md describes them.
local saved = {}

local ESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }

local function from_utf16(high, low)
  return utf8.char(0x10000 + (tonumber(high, 16) & 0x3FF) * 0x400 + (tonumber(low, 16) & 0x3FF))
end

-- A JSON string whose opening quote is at `at`, and the position after it.
local function read_string(text, at)
  local parts = {}
  at = at + 1
  while true do
    local plain, stop, after = text:match('^([^"\\]*)(["\\])()', at)
    if not plain then return nil end
    parts[#parts + 1] = plain
    if stop == '"' then return table.concat(parts), after end
    local high, low = text:match("^u([Dd][89ABab]%x%x)\\u([Dd]%x%x%x)", after)
    local code, letter = text:match("^u(%x%x%x%x)", after), text:sub(after, after)
    if high then
      parts[#parts + 1], at = from_utf16(high, low), after + #"uD800\\uDC00"
    elseif code then
      parts[#parts + 1], at = utf8.char(tonumber(code, 16)), after + #"u0000"
    else
      parts[#parts + 1], at = ESCAPES[letter] or letter, after + 1
    end
  end
end

local function read_scalar(text, at)
  local word, after = text:match("^([%w.+-]+)()", at)
  if word then return word == "null" and 0 / 0 or tonumber(word), after end
  if text:find('^"', at) then return read_string(text, at) end
end

-- Reads entries separated by commas up to the pattern `close`, and returns the position after it.
local function read_entries(text, at, close, read_entry)
  local ending, entries = "^%s*" .. close .. "()", {}
  if text:find(ending, at) then return entries, text:match(ending, at) end
  while at do
    local entry, after = read_entry(text, at)
    if not entry then return nil end
    entries[#entries + 1] = entry
    at = text:match("^%s*,%s*()", after)
    if not at and text:find(ending, after) then return entries, text:match(ending, after) end
  end
end

local function read_column(text, at)
  if not text:find('^"', at) then return nil end
  local name, after = read_string(text, at)
  at = name and text:match("^%s*:%s*%[%s*()", after)
  if not at then return nil end
  local values, finish = read_entries(text, at, "%]", read_scalar)
  return values and { name = name, values = values }, finish
end

--- The columns of a JSON file, and its title.
---@param context {fail: function}
---@param text string
---@return ife.Column[]
---@return string? title
function saved.json(context, text)
  if not text:find('"format"%s*:%s*"ife%.') then
    context.fail("it is JSON that ife did not save; convert it to CSV")
  end
  local at = text:match('"columns"%s*:%s*{%s*()')
  local columns = at and read_entries(text, at, "}", read_column)
  if not (columns and columns[1]) then
    context.fail('its "columns" are damaged or cut short; save it again')
  end
  for _, column in ipairs(columns) do
    if #column.values ~= #columns[1].values then
      context.fail("its columns differ in length; save it again")
    end
  end
  local title_at = text:match('"title"%s*:%s*()"')
  return columns, title_at and (read_string(text, title_at))
end

local MARKERS = {
  md = { opening = "\n<!-- Every digit, as CSV:\n", closing = "\n-->" },
  tex = { opening = "\n% Every digit, as CSV:\n", closing = "\n\\csname", prefix = "\n%% " },
}

--- The CSV in the comment of a Markdown or LaTeX file, on the lines that it has there.
---@param context {fail: function}
---@param text string
---@param format "md"|"tex"
---@return string
function saved.embedded_csv(context, text, format)
  local markers = MARKERS[format]
  text = text:gsub("\r\n", "\n")
  local _, first = text:find(markers.opening, 1, true)
  local last = first and text:find(markers.closing, first, true)
  if not last then
    context.fail("ife reads only the .%s files that it saved; save this table as CSV", format)
  end
  local csv = text:sub(first, last)
  if markers.prefix then csv = csv:gsub(markers.prefix, "\n") end
  return text:sub(1, first - 1):gsub("[^\n]+", "") .. csv:gsub("&#(%d%d?);", utf8.char)
end

return saved
