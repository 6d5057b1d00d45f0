-- Lists of evenly spaced numbers.
local check = require "ife.base.check"

local lists = {}

local DEFAULT_COUNT, MOST_COUNT = 100, 100000000

--- n numbers from a to b, which are both exact.
---@param a number
---@param b number
---@param n integer? 100 by default
---@return number[]
function lists.linspace(a, b, n)
  a, b = check.number("a", a) + 0.0, check.number("b", b) + 0.0
  n = n == nil and DEFAULT_COUNT or check.integer("n", n, 1, MOST_COUNT)
  check.number("b - a", b - a)
  local list = {}
  for i = 1, n - 1 do list[i] = a + (b - a) * (i - 1) / (n - 1) end
  list[n] = b
  return list
end

--- n numbers from 10^a to 10^b, in a constant ratio.
---@param a number
---@param b number
---@param n integer? 100 by default
---@return number[]
function lists.logspace(a, b, n)
  local list = lists.linspace(a, b, n)
  if 10 ^ math.max(a, b) == math.huge then
    check.fail("10^%s overflows; logspace takes the exponents, so logspace(0, 3, 4) ends at 1000",
      check.digits(math.max(a, b)))
  end
  for i, exponent in ipairs(list) do list[i] = 10 ^ exponent end
  return list
end

return lists
