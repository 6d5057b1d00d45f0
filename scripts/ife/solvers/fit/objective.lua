-- The user's residuals as a function of a list of parameters, which may fail at trial values.
local check = require "ife.base.check"
local vector = require "ife.solvers.fit.vector"
local warning = require "ife.base.warning"

local objective = {}

---@class ife.FitPoint
---@field x number[] the parameters
---@field residuals number[]
---@field norm number of the residuals
---@field warnings string[] those that were held back

---@class ife.Objective
---@field names string[] of the parameters
---@field start ife.FitPoint
---@field failure any the error at the latest trial that failed
local Objective = {}
Objective.__index = Objective

-- These errors say nothing about the trial values.
local FATAL = { interrupted = true, ["not enough memory"] = true }

--- The parameters by name.
---@param x number[]
---@return table<string, number>
function Objective:named(x)
  local values = {}
  for j, name in ipairs(self.names) do values[name] = x[j] end
  return values
end

--- The parameters as text, such as "D = 1e-09, k = 2".
---@param x number[]
---@return string
function Objective:show(x)
  local function assignment(name, j) return ("%s = %.6g"):format(name, x[j]) end
  return table.concat(vector.map(self.names, assignment), ", ")
end

-- The point, or nil and the reason if a residual is not finite.
local function read_point(self, x, warnings, list)
  local count = check.list("the result of residuals", list, "numbers, such as {u(0.1) - 20.5}")
  if count == 0 then check.fail("residuals returned an empty list; return one for each reading") end
  if self.start and count ~= #self.start.residuals then
    check.fail("residuals returned %d numbers at the start but %d at %s; it must always return "
      .. "as many", #self.start.residuals, count, self:show(x))
  end
  local residuals = {}
  for i = 1, count do
    if not check.is_finite(list[i]) then
      return nil, ("residual %d is %s"):format(i, check.show(list[i]))
    end
    residuals[i] = list[i] + 0.0
  end
  local norm = vector.norm(residuals)
  if norm == math.huge then return nil, "the sum of squares overflows" end
  return { x = x, residuals = residuals, norm = norm, warnings = warnings }
end

--- The point at trial values, or nil if the model fails there.
---@param x number[]
---@return ife.FitPoint?
function Objective:try(x)
  for _, value in ipairs(x) do
    if not check.is_finite(value) then return nil end
  end
  local warnings, worked, result = warning.collect(pcall, self.residuals, self:named(x))
  if not worked and FATAL[result] then error(result, 0) end
  local point, failure = nil, result
  if worked then point, failure = read_point(self, x, warnings, result) end
  if not point then self.failure = failure end
  return point
end

--- Evaluates the residuals at the start, where a failure is the user's error.
---@param residuals function
---@param names string[]
---@param x number[]
---@return ife.Objective
function objective.new(residuals, names, x)
  local self = setmetatable({ residuals = residuals, names = names }, Objective)
  local start, reason = read_point(self, x, warning.collect(residuals, self:named(x)))
  if not start then
    check.fail("ife.fit: %s at the start, %s; each residual must be a finite number, so leave out "
      .. "missing readings, and start where the model works", reason, self:show(x))
  end
  self.start = start
  return self
end

return objective
