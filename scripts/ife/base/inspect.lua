-- Looks into values without running any of their code: only tables are followed, never functions.
local inspect = {}

-- These keep completion quick on a cycle of metatables or a huge table.
local LONGEST_CHAIN, MOST_NAMES = 16, 10000

--- A field of a value's metatable.
---@param value any
---@param name string
---@return any
function inspect.metafield(value, name)
  local meta = debug.getmetatable(value)
  return meta and rawget(meta, name)
end

-- The value, if it is a table, and the tables that it inherits from. A field that is computed when
-- it is first read has a stand-in among the metatable's `fields_to_come`.
local function chain(value)
  local tables = { type(value) == "table" and value or nil }
  local to_come = inspect.metafield(value, "fields_to_come")
  tables[#tables + 1] = type(to_come) == "table" and to_come or nil
  while #tables < LONGEST_CHAIN do
    value = inspect.metafield(value, "__index")
    if type(value) ~= "table" then break end
    tables[#tables + 1] = value
  end
  return tables
end

--- value[key], as far as tables can tell.
---@param value any
---@param key any
---@return any
function inspect.field(value, key)
  for _, holder in ipairs(chain(value)) do
    if rawget(holder, key) ~= nil then return rawget(holder, key) end
  end
  return nil
end

--- What a dotted name such as "ife.basis" stands for.
---@param path string
---@return any
function inspect.global(path)
  local value = _G
  for name in path:gmatch("[^.]+") do value = inspect.field(value, name) end
  return value
end

--- The fields that can be written after a dot, by name.
---@param value any
---@return table<string, any>
function inspect.fields(value)
  local fields, count = {}, 0
  for _, holder in ipairs(chain(value)) do
    for key, field in next, holder do
      if type(key) == "string" and fields[key] == nil and key:find("^[%a_][%w_]*$") then
        fields[key], count = field, count + 1
        if count == MOST_NAMES then return fields end
      end
    end
  end
  return fields
end

--- "solution" for one of ife's solutions, and so on; nil for anything else.
---@param value any
---@return string?
function inspect.class(value)
  local name = inspect.metafield(value, "__name")
  return type(name) == "string" and name:match("^ife%.(.*)") or nil
end

return inspect
