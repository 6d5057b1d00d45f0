-- The warnings of ife.fit.
local check = require "ife.base.check"
local plural = require("ife.base.columns").plural
local warning_list = require "ife.messages.warning_list"

local diagnostics = {}

local function about_convergence(warnings, objective, minimum)
  if minimum.converged then return end
  local advice, failure = "try another start, and see that the residuals vary smoothly",
    minimum.failure
  if failure ~= nil then
    advice = ("try another start, or see whether the best values lie where the model fails (%s)")
      :format(type(failure) == "string" and failure or check.show(failure))
  end
  warnings:add("convergence", "the fit has not converged, and stopped at %s; %s",
    objective:show(minimum.point.x), advice)
end

local function about_parameters(warnings, objective, minimum)
  local without_effect, combined, uncertain = {}, {}, {}
  for j, name in ipairs(objective.names) do
    -- A value near 0 may be known well although its error exceeds it, so the start sets the scale.
    local start = math.abs(objective.start.x[j])
    local scale = math.max(start, math.abs(minimum.point.x[j]))
    if minimum.norms[j] == 0 then
      table.insert(without_effect, name)
    elseif minimum.errors[j] == math.huge then
      table.insert(combined, name)
    elseif start > 0 and minimum.errors[j] > scale then
      table.insert(uncertain, name)
    end
  end
  if without_effect[1] then
    warnings:add("effect", "the data do not determine %s, on which the residuals do not depend "
      .. "measurably at %s; try another start, or fit fewer parameters",
      table.concat(without_effect, ", "), objective:show(minimum.point.x))
  end
  local count = #minimum.point.residuals
  if combined[1] and count < #objective.names then
    warnings:add("count", "the data do not determine %s, with only %s for %s; add readings, or fit "
      .. "fewer parameters", table.concat(combined, ", "), plural(count, "residual"),
      plural(#objective.names, "parameter"))
  elseif combined[1] then
    warnings:add("combination", "the data do not determine %s separately, but only in "
      .. "combination; fix one of them, or add readings of another kind",
      table.concat(combined, ", "))
  end
  if uncertain[1] then
    warnings:add("uncertain", "the data do not determine %s well, as the standard error exceeds "
      .. "the value; add readings, or fit fewer parameters", table.concat(uncertain, ", "))
  end
end

--- The fit's own warnings, and those that the model gave at the fitted values.
---@param objective ife.Objective
---@param minimum ife.Minimum
---@return ife.WarningList
function diagnostics.of(objective, minimum)
  local warnings = warning_list.new()
  about_convergence(warnings, objective, minimum)
  about_parameters(warnings, objective, minimum)
  for _, text in ipairs(minimum.point.warnings) do
    warnings:add("model", "at the fitted values, %s", text)
  end
  return warnings
end

return diagnostics
