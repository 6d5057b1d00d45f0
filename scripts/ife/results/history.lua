-- What p:evolve returns: a list of solutions, which print, plot and save together.
local class = require "ife.base.class"
local solution = require "ife.results.solution"
local summary = require "ife.problem.summary"

local history = {}

local History = class.new "history"

---@class ife.History
---@field [integer] ife.Solution the solution at times[k]
---@field times number[]
---@field estimate number? the largest relative error at any time, if the mesh was chosen
---@field warnings string[]
local methods = History.methods

local MOST_ROWS, MOST_CURVES = 12, 6

local function copy(list) return table.move(list, 1, #list, 1, {}) end

--- Wraps the solutions. It keeps lists of its own, so the user may change the public ones.
---@param states ife.Solution[]
---@param times number[]
---@param estimate number?
---@param warnings string[]
---@return ife.History
function history.new(states, times, estimate, warnings)
  local public = copy(states)
  public.times, public.estimate, public.warnings = copy(times), estimate, copy(warnings)
  return History.new(public,
    { states = states, times = times, estimate = estimate, warnings = warnings })
end

-- At most `most` numbers spread evenly from 1 to `count`.
local function spread(count, most)
  local chosen, shown = { 1 }, math.min(count, most)
  for i = 2, shown do chosen[i] = 1 + (count - 1) * (i - 1) // (shown - 1) end
  return chosen
end

local function number(x) return ("%.6g"):format(x) end

local function row_of(k, t, u)
  local state = solution.private[u]
  local domain, least, most = state.domain, math.huge, -math.huge
  local _, values = solution.outline(u, "value", false, 256, domain[1], domain[2])
  for _, value in ipairs(values) do
    if value == value then least, most = math.min(least, value), math.max(most, value) end
  end
  local noise = math.max(-least, most) * math.min(math.max(state.report.estimate or 0, 1e-12), 1e-6)
  local function level(value) return number(math.abs(value) < noise and 0 or value) end
  return { tostring(k), number(t), level(u(domain[1])), level(u(domain[2])), level(least),
    level(most), number(u:integral()) }
end

function History.meta:__tostring()
  local state = History.state(self, "print(h)")
  local count, last = #state.times, solution.private[state.states[#state.times]]
  local rows = { { "k", "t", "u left", "u right", "least", "most", "integral" } }
  for _, k in ipairs(spread(count, MOST_ROWS)) do
    rows[#rows + 1] = row_of(k, state.times[k], state.states[k])
  end
  rows[#rows + 1] = count > MOST_ROWS and ("(%d of %d times)"):format(MOST_ROWS, count) or nil
  return summary.result("History", last, rows, state.estimate, state.warnings)
end

--- One curve for each time, or for a few of them if they are many.
---@param what? "value"|"flux"|"error"|"flux_error"
---@param options table?
---@return Figure
function methods:plot(what, options)
  local state, shown, labels = History.state(self, "h:plot()"), {}, {}
  for i, k in ipairs(spread(#state.times, MOST_CURVES)) do
    shown[i], labels[i] = state.states[k], "t = " .. number(state.times[k])
  end
  local title = #shown < #state.times and ("%d of %d times"):format(#shown, #state.times)
    or not shown[2] and labels[1] or nil
  return require("ife.plot").solutions(shown, labels, what, options, title)
end

--- Saves the solutions one under another, each row led by its time.
---@param path string ending in .csv or .json
---@param options? { title: string?, points: string|number[]|nil }
---@return string path
function methods:save(path, options)
  local state = History.state(self, 'h:save("history.csv")')
  return require("ife.save").stack({
    kind = "history",
    solutions = state.states,
    keys = { { name = "t", values = state.times } },
    facts = { { "times", state.times }, { "estimate", state.estimate } },
  }, path, options)
end

return history
