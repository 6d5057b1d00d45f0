-- A sheet as JSON: what it is, its facts, then each column as an array.
local check = require "ife.check"
local glyphs = require "ife.figure.glyphs"

-- Raised only if a field changes its meaning; new fields may appear without that.
local VERSION = 1

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }

local function escape(char)
  return ESCAPES[char] or ("\\u%04x"):format(char:byte())
end

local function scalar(value)
  if type(value) == "string" then
    return '"' .. glyphs.valid(value):gsub('[\0-\31"\\]', escape) .. '"'
  end
  return check.is_finite(value) and check.digits(value) or "null"
end

local function put_list(put, list, count)
  put("[")
  for i = 1, count or #list do put((i > 1 and ", " or "") .. scalar(list[i])) end
  put("]")
end

-- Writes {name, value} pairs in order, one to a line.
local function put_object(put, members, indent)
  for i, member in ipairs(members) do
    local value = member[2]
    put(("%s\n%s  %s: "):format(i == 1 and "{" or ",", indent, scalar(member[1])))
    if type(value) ~= "table" then
      put(scalar(value))
    elseif type(value[1]) == "table" then
      put_object(put, value, indent .. "  ")
    else
      put_list(put, value, member.count)
    end
  end
  put("\n" .. indent .. "}")
end

---@param sheet Sheet
---@param put fun(text: string)
return function(sheet, put)
  local members = {
    { "format", "ife." .. sheet.kind }, { "version", VERSION }, { "title", sheet.title },
  }
  table.move(sheet.facts, 1, #sheet.facts, #members + 1, members)
  local columns = {}
  for k, column in ipairs(sheet.columns) do
    columns[k] = { column.name, column.values, count = #sheet.columns[1].values }
  end
  members[#members + 1] = { "columns", columns }
  put_object(put, members, "")
  put("\n")
end
