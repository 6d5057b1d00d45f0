-- Checks the positions at which a solution is asked for its values.
local check = require "ife.base.check"
local domain = require "ife.problem.domain"

local positions = {}

--- Checks a position. One that misses an end or an interface only by round-off is moved there.
---@param state table a solution's
---@param x any
---@param field string
---@param index integer? its place in the list `field`
---@return number
function positions.read(state, x, field, index)
  local a, b = state.domain[1], state.domain[2]
  if type(x) == "number" and x >= a and x <= b then
    return state.spec.from_thicknesses and domain.snap_to_edge(state.spec.edges, x) or x
  end
  if index then field = ("%s[%d]"):format(field, index) end
  check.number(field, x)
  if not domain.covers(state.domain, x, x) then
    check.fail("%s is %s, which is outside the domain [%s, %s]", field, check.digits(x),
      check.digits(a), check.digits(b))
  end
  return x < a and a or b
end

local read = positions.read

--- Checks a list of positions.
---@param state table a solution's
---@param field string
---@param list any
---@return number[]
function positions.read_list(state, field, list)
  local result = {}
  for i = 1, check.list(field, list, "positions") do result[i] = read(state, list[i], field, i) end
  return result
end

return positions
