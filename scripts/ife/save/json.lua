-- A sheet as JSON: what it is, its facts, then each column as an array.
local glyphs = require "ife.figure.glyphs"
local numbers_of = require "ife.save.number"
local rows = require "ife.rows"

-- Raised only if a field changes its meaning; new fields may appear without that.
local VERSION = 1

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }

local function escape(char)
  return ESCAPES[char] or ("\\u%04x"):format(char:byte())
end

local function quoted(text)
  return '"' .. glyphs.valid(text):gsub('[\0-\31"\\]', escape) .. '"'
end

-- Writes {name, value} pairs in order, one to a line.
local function put_object(put, put_values, members, indent)
  for i, member in ipairs(members) do
    local value = member[2]
    put(("%s\n%s  %s: "):format(i == 1 and "{" or ",", indent, quoted(member[1])))
    if type(value) ~= "table" then
      put_values({ value }, 1)
    elseif type(value[1]) == "table" then
      put_object(put, put_values, value, indent .. "  ")
    else
      put("[")
      put_values(value, member.count or #value)
      put("]")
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
  local number, is_in_full = numbers_of(sheet, "null")
  local function scalar(value) return type(value) == "string" and quoted(value) or number(value) end
  local function put_values(list, count)
    rows.write(put, { list }, { scalar }, count, ", ", is_in_full)
  end
  put_object(put, put_values, members, "")
  put("\n")
end
