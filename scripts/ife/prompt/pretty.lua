-- How the prompt shows values: tables as Lua would write them, within bounds.
local check = require "ife.base.check"
local lexer = require "ife.source.lexer"
local inspect = require "ife.base.inspect"

local pretty = {}

local WIDTH, DEEPEST, LONGEST_STRING, LONGEST_SUMMARY = 78, 4, 200, 50
local MOST_ENTRIES, MOST_IN_ALL, MOST_SORTED = 60, 100, 10000

local metafield = inspect.metafield

local ESCAPES = { ["\n"] = "\\n", ["\t"] = "\\t", ['"'] = '\\"', ["\\"] = "\\\\" }

local function quoted(text)
  local shown = text:sub(1, LONGEST_STRING)
  if #shown < #text then shown = shown:gsub("[\xC0-\xFF][\x80-\xBF]*$", "") end
  local escaped = shown:gsub(utf8.len(shown) and '[%c"\\]' or '[%c"\\\x80-\xFF]', function(byte)
    return ESCAPES[byte] or ("\\x%02X"):format(byte:byte())
  end)
  return '"' .. escaped .. (#shown < #text and '"...' or '"')
end

-- One line for anything, without looking inside it.
local function brief(value)
  local kind, name = type(value), metafield(value, "__name")
  if kind == "string" then return quoted(value) end
  if kind == "number" then return value == value and tostring(value) or "nan" end
  if kind == "nil" or kind == "boolean" then return tostring(value) end
  return "<" .. (type(name) == "string" and name:gsub("^ife%.", "") or kind) .. ">"
end

local function key_before(a, b)
  if type(a) ~= type(b) then return type(a) < type(b) end
  return (type(a) == "number" or type(a) == "string") and a < b
end

-- The list's indices and then the other keys in order, as many as could be shown; and the count.
local function keys_of(value)
  local keys, others, length, count = {}, {}, 0, 0
  while rawget(value, length + 1) ~= nil do length = length + 1 end
  for key in next, value do
    count = count + 1
    local listed = math.type(key) == "integer" and key >= 1 and key <= length
    if not listed and #others < MOST_SORTED then others[#others + 1] = key end
  end
  table.sort(others, key_before)
  for i = 1, math.min(count, MOST_ENTRIES) do keys[i] = i <= length and i or others[i - length] end
  return keys, length, count
end

local function label(key)
  local is_name = type(key) == "string" and key:find("^[%a_][%w_]*$") and not lexer.KEYWORDS[key]
  return (is_name and #key < LONGEST_STRING and key or "[" .. brief(key) .. "]") .. " = "
end

-- On one line if that fits; else plain list entries fill lines, and others get one each.
local function arranged(items, indent, fill)
  local line = "{" .. table.concat(items, ", ") .. "}"
  if #indent + #line <= WIDTH and not line:find("\n") then return line end
  local lines = {}
  for _, item in ipairs(items) do
    if fill and lines[1] and #lines[#lines] + #item + 2 <= WIDTH then
      lines[#lines] = lines[#lines] .. " " .. item .. ","
    else
      lines[#lines + 1] = indent .. "  " .. item .. ","
    end
  end
  return "{\n" .. table.concat(lines, "\n") .. "\n" .. indent .. "}"
end

local function render(value, indent, walk)
  if type(value) ~= "table" or metafield(value, "__tostring") then return brief(value) end
  if walk.within[value] then return "<cycle>" end
  if next(value) == nil then return "{}" end
  if #indent >= 2 * DEEPEST or walk.left <= 0 then return "{...}" end
  walk.within[value] = true
  local keys, length, count = keys_of(value)
  local items, fill = {}, length == count
  walk.left = walk.left - #keys
  for i, key in ipairs(keys) do
    local item = render(rawget(value, key), indent .. "  ", walk)
    items[i] = i <= length and item or label(key) .. item
    fill = fill and items[i]:sub(1, 1) ~= "{"
  end
  if #items < count then items[#items + 1] = ("... %d more"):format(count - #items) end
  walk.within[value] = nil
  return arranged(items, indent, fill)
end

local function show_function(value)
  local topic = require("ife.help.catalog").about(value)
  return topic and ("<function>  (see ?%s)"):format(topic.name) or brief(value)
end

local function show(value)
  if type(value) == "string" or metafield(value, "__tostring") then return tostring(value) end
  if type(value) == "function" then return show_function(value) end
  return render(value, "", { within = {}, left = MOST_IN_ALL })
end

--- The text for the values of an expression.
---@param ... any
---@return string
function pretty.values(...)
  local texts, separator = table.pack(...), "\t"
  for i = 1, texts.n do
    texts[i] = show(texts[i])
    if texts[i]:find("\n") then separator = "\n" end
  end
  return table.concat(texts, separator)
end

--- Whether `print` shows these values as the prompt does.
---@param ... any
---@return boolean
function pretty.is_as_print(...)
  local values = table.pack(...)
  if values.n == 1 and (type(...) == "string" or metafield(..., "__tostring")) then return true end
  for i = 1, values.n do
    local value = values[i]
    local is_simple = type(value) == "number" and value == value or type(value) == "boolean"
    if not is_simple and (type(value) ~= "string" or value:find("\n")) then return false end
  end
  return true
end

--- A value in a part of a line: itself if it is short, or else what it is.
---@param value any
---@return string
function pretty.summary(value)
  local is_literal = type(value) ~= "function" and (type(value) ~= "table" or check.is_plain(value))
  local text = is_literal and render(value, "", { within = {}, left = MOST_IN_ALL })
  if text and #text <= LONGEST_SUMMARY and not text:find("\n") then return text end
  if type(value) == "string" then return ("a string of %d bytes"):format(#value) end
  return check.show(value)
end

return pretty
