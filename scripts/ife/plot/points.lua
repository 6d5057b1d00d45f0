-- Lists of numbers that users give to be drawn.
local check = require "ife.base.check"

local points = {}

--- More markers than this would hide the shape that they trace.
points.MOST_MARKED = 50

--- A checked copy of a list, as floats. It may hold NaN.
---@param field string
---@param list any
---@return number[]
function points.numbers(field, list)
  local copy = {}
  for i = 1, check.list(field, list, "numbers") do
    if type(list[i]) ~= "number" then
      check.fail("%s[%d] is %s; it must be a number (0/0 leaves a gap)", field, i,
        check.show(list[i]))
    end
    copy[i] = list[i] + 0.0
  end
  return copy
end

--- 1, 2, ..., count
---@param count integer
---@return number[]
function points.counting(count)
  local list = {}
  for i = 1, count do list[i] = i + 0.0 end
  return list
end

--- Whether positions only rise or only fall. A line through any others would mean nothing.
---@param xs number[]
---@return boolean
function points.are_in_order(xs)
  local rises, falls = false, false
  for i = 2, #xs do
    rises, falls = rises or xs[i] > xs[i - 1], falls or xs[i] < xs[i - 1]
  end
  return not (rises and falls)
end

--- Checks the option `interfaces`.
---@param given any
---@return number[]? increasing
function points.interfaces(given)
  if given == nil then return nil end
  local interfaces = type(given) == "number" and { given } or points.numbers("interfaces", given)
  for i, at in ipairs(interfaces) do check.number(("interfaces[%d]"):format(i), at) end
  table.sort(interfaces)
  return interfaces
end

return points
