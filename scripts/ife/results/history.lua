-- What p:evolve returns: a list of solutions, which print, plot and save together.
local check = require "ife.base.check"
local class = require "ife.base.class"
local columns = require "ife.base.columns"
local solution = require "ife.results.solution"
local summary = require "ife.results.summary"

local history = {}

local History = class.named "history"

---@class ife.History
---@field [integer] ife.Solution the solution at times[k]
---@field times number[]
---@field estimate number? the largest relative error at any time, if the mesh was chosen
---@field stopped boolean
---@field reason string? why it stopped
---@field warnings string[]
local methods = History.methods

local MOST_ROWS = columns.MOST_ROWS

-- The extremes are read from an outline of this many columns.
local OUTLINE_COLUMNS = 256

-- A value is shown as 0 if it is below the estimated error, taken within these relative bounds.
local LEAST_NOISE, MOST_NOISE = 1e-12, 1e-6

local function copy(list) return table.move(list, 1, #list, 1, {}) end

--- Wraps the solutions. It keeps lists of its own, so the user may change the public ones.
---@param states ife.Solution[]
---@param times number[]
---@param estimate number?
---@param warnings string[]
---@param reason string? why it ended early
---@return ife.History
function history.new(states, times, estimate, warnings, reason)
  local public = copy(states)
  public.times, public.estimate, public.warnings = copy(times), estimate, copy(warnings)
  public.stopped, public.reason = reason ~= nil, reason
  return History.new(public,
    { states = states, times = times, estimate = estimate, warnings = warnings, reason = reason })
end

local function at_each_time(state, measure)
  local values = {}
  for k, u in ipairs(state.states) do values[k] = measure(u) end
  return values
end

local function check_one_position(x)
  if check.is_plain(x) then
    check.fail("x is %s; it must be one position, since the result is a list over the times",
      check.show(x))
  end
  check.number("x", x)
end

--- u at one position, at each of the times.
---@param x number
---@param side? "-"|"+"
---@return number[]
function methods:at(x, side)
  local state = History.state(self, "h:at(x)")
  check_one_position(x)
  return at_each_time(state, function(u) return u(x, side) end)
end

--- beta u' at one position, at each of the times.
---@param x number
---@param side? "-"|"+"
---@return number[]
function methods:flux(x, side)
  local state = History.state(self, "h:flux(x)")
  check_one_position(x)
  return at_each_time(state, function(u) return u:flux(x, side) end)
end

--- The integral of u x^m from a to b, by default over the domain, at each of the times.
---@param a number?
---@param b number?
---@return number[]
function methods:integral(a, b)
  local state = History.state(self, "h:integral(a, b)")
  return at_each_time(state, function(u) return u:integral(a, b) end)
end

--- At most `most` indices spread evenly from 1 to `count`.
---@param count integer
---@param most integer
---@return integer[]
function history.spread(count, most)
  local chosen, shown = { 1 }, math.min(count, most)
  for i = 2, shown do chosen[i] = 1 + (count - 1) * (i - 1) // (shown - 1) end
  return chosen
end

local number = columns.number

--- The numbers of the interfaces that move, in order.
---@param u ife.Solution
---@return integer[]
function history.fronts(u)
  local numbers = {}
  for k in pairs(solution.private[u].spec.fronts or {}) do numbers[#numbers + 1] = k end
  table.sort(numbers)
  return numbers
end

local MOST_FRONTS_SHOWN = 2 -- more would not fit in a line

local function row_of(k, t, u)
  local state = solution.private[u]
  local a, b = state.domain[1], state.domain[2]
  local least, most = math.huge, -math.huge
  local _, values =
    solution.outline(u, "value", false, OUTLINE_COLUMNS, table.unpack(solution.window(state)))
  values[#values + 1], values[#values + 2] = u(a), u(b)
  for _, value in ipairs(values) do
    if value == value then least, most = math.min(least, value), math.max(most, value) end
  end
  local relative_noise = math.min(math.max(state.report.estimate or 0, LEAST_NOISE), MOST_NOISE)
  local noise = math.max(-least, most) * relative_noise
  local function level(value) return number(math.abs(value) < noise and 0 or value) end
  local converges, integral = pcall(u.integral, u)
  return { tostring(k), number(t), level(u(a)), level(u(b)), level(least),
    level(most), converges and number(integral) or "none" }
end

function History.meta:__tostring()
  local state = History.state(self, "print(h)")
  local count, last = #state.times, solution.private[state.states[#state.times]]
  local name = last.spec.unknown or "u"
  local rows = { { "k", "t", name .. " left", name .. " right", "least", "most", "integral" } }
  local fronts = history.fronts(state.states[1])
  for _, k in ipairs(history.spread(count, MOST_ROWS)) do
    rows[#rows + 1] = row_of(k, state.times[k], state.states[k])
    for i = 1, math.min(#fronts, MOST_FRONTS_SHOWN) do
      rows[1][7 + i] = fronts[2] and "front " .. fronts[i] or "front"
      rows[#rows][7 + i] = number(solution.describe(state.states[k]).interfaces[fronts[i]])
    end
  end
  if count > MOST_ROWS then rows[#rows + 1] = ("(%d of %d times)"):format(MOST_ROWS, count) end
  rows[#rows + 1] = state.reason and ("It stops at t = %s, where %s."):format(number(state.times[count]), state.reason)
  return summary.result("History", last, rows, state.estimate, state.warnings)
end

return history
