-- The names of columns. They match without regard to case, surrounding spaces or a unit.
local check = require "ife.base.check"

local names = {}

local MOST_LISTED = 12

-- The capitals of Latin-1, Greek and Cyrillic lie 32 below their small letters, as ASCII's do.
local SMALL = {}
for _, range in ipairs { "AZ", "ÀÖ", "ØÞ", "ΑΩ", "АЯ" } do
  local first, last = utf8.codepoint(range, 1, -1)
  for code = first, last do SMALL[utf8.char(code)] = utf8.char(code + 32) end
end

--- The text without surrounding spaces.
---@param text string
---@return string
function names.trimmed(text)
  local first = text:find("[^ \t\r\n]")
  return first and text:match(".*[^ \t\r\n]", first) or ""
end

--- A name as it is compared: trimmed, and in lower case.
---@param name string
---@return string
function names.folded(name) return (names.trimmed(name):gsub(utf8.charpattern, SMALL)) end

--- Splits a name such as "T (K)" or "T [K]".
---@param name string
---@return string quantity
---@return string? unit
function names.split_unit(name)
  local quantity, unit = name:match("^([^(%[]+)[(%[](.*)[)%]]$")
  if not quantity then return name end
  return names.trimmed(quantity), unit
end

--- Gives a name to each column that has none, and a number to each repeated name.
---@param columns ife.Column[]
function names.complete(columns)
  local uses = {}
  for k, column in ipairs(columns) do
    local stem = column.name ~= "" and column.name or "column" .. k
    column.name = stem
    while uses[column.name] do
      uses[stem] = uses[stem] + 1
      column.name = ("%s_%d"):format(stem, uses[stem])
    end
    uses[column.name] = 1
  end
end

local function quantity_of(name) return (names.split_unit(names.trimmed(name))) end

-- From the strictest, so that columns t and T can both be reached.
local COMPARISONS = {
  names.trimmed, quantity_of, names.folded,
  function(name) return names.folded(quantity_of(name)) end,
}

--- The columns that a name matches best.
---@param columns ife.Column[]
---@param name string
---@return ife.Column[]
function names.matches(columns, name)
  local found = {}
  for level, form in ipairs(COMPARISONS) do
    local wanted = level <= 2 and names.trimmed(name) or names.folded(name)
    for _, column in ipairs(columns) do
      if form(column.name) == wanted then found[#found + 1] = column end
    end
    if found[1] then break end
  end
  return found
end

local function listed(columns)
  local shown = {}
  for k = 1, math.min(#columns, MOST_LISTED) do shown[k] = check.show(columns[k].name) end
  return table.concat(shown, ", ") .. (#columns > MOST_LISTED and ", ..." or "")
end

--- The column with this name or number, or an error that lists those there are.
---@param columns ife.Column[]
---@param key any
---@return ife.Column
function names.find(columns, key)
  if type(key) == "number" then return columns[check.integer("the column", key, 1, #columns)] end
  if type(key) ~= "string" then
    check.fail("the column is %s; give its number or one of the names %s", check.show(key),
      listed(columns))
  end
  local found = names.matches(columns, key)
  if #found == 1 then return found[1] end
  if found[1] then
    check.fail("%s matches the columns %s; write one of them exactly", check.show(key),
      listed(found))
  end
  local quantities = {}
  for k, column in ipairs(columns) do quantities[k] = quantity_of(column.name) end
  local near = check.nearest(key, quantities)
  check.fail("the table has no column %s; %s", check.show(key),
    near and ('did you mean "%s"?'):format(near) or "it has " .. listed(columns))
end

return names
