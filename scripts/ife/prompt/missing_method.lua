-- Advice for a call of a method that an object does not have. Reading a missing field gives nil, so
-- the object is found afterwards, on the stack of the function that failed.
local check = require "ife.base.check"
local inspect = require "ife.base.inspect"

local missing_method = {}

local MOST_LEVELS = 20 -- more than the frames of any message handler
local SHORTEST_STEM = 3 -- shorter names are part of too many words

-- Lua keeps the method, the object and the arguments of a call in consecutive unnamed slots.
local function receiver_at(level, method)
  local receiver, previous = nil, false
  for slot = 1, math.huge do
    local name, value = debug.getlocal(level + 1, slot)
    if not name then break end
    if name == "(temporary)" then
      local follows_method = rawequal(previous, inspect.field(value, method))
      if follows_method and inspect.class(value) then receiver = value end
      previous = value
    end
  end
  return receiver
end

local function find_receiver(method)
  for level = 2, MOST_LEVELS do
    local frame = debug.getinfo(level, "Sl")
    if not frame then return nil end
    if frame.currentline > 0 and not frame.source:find("^=%[ife%]") then
      return (receiver_at(level, method))
    end
  end
end

local function is_near(word, name)
  local has_stem = #name >= SHORTEST_STEM and word:lower():find(name, 1, true)
  return has_stem or name:sub(1, 1) == word:sub(1, 1):lower() and check.nearest(word, { name })
end

--- What to append to Lua's message. It is for a message handler, while the stack still stands.
---@param method string
---@return string? advice nil unless the call was on one of our objects
function missing_method.advice(method)
  local object = find_receiver(method)
  if not object then return nil end
  local class, members = inspect.class(object), inspect.fields(object)
  if members[method] ~= nil then
    return ("; %s is a field of the %s; write .%s with no brackets"):format(method, class, method)
  end
  local methods, near = {}, {}
  for name, member in pairs(members) do
    local is_method = type(member) == "function" and require("ife.help.catalog").method(class, name)
    if is_method then methods[#methods + 1] = name end
    if is_near(method, name) then near[#near + 1] = is_method and name or "the field ." .. name end
  end
  table.sort(methods)
  table.sort(near)
  local guess = near[1] and ("; did you mean %s? The"):format(table.concat(near, " or ")) or "; the"
  if not methods[1] then return ("%s %s has no methods"):format(guess, class) end
  return ("%s methods of this %s are %s"):format(guess, class, table.concat(methods, ", "))
end

return missing_method
