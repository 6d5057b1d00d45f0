-- What ife.fit returns: parameters with their standard errors, which print as a table.
local class = require "ife.base.class"
local columns = require "ife.base.columns"

local fit = {}

local Fit = class.named "fit"

---@class ife.Fit
---@field values table<string, number>
---@field errors table<string, number> standard errors
---@field rms number the root mean square of the residuals
---@field warnings string[]

--- Wraps a fit. It keeps lists of its own, so the user may change the public ones.
---@param state table the lists names, values, errors and warnings; rms; and the residuals' count
---@return ife.Fit
function fit.new(state)
  local public =
    { values = {}, errors = {}, rms = state.rms, warnings = columns.append({}, state.warnings) }
  for j, name in ipairs(state.names) do
    public.values[name], public.errors[name] = state.values[j], state.errors[j]
  end
  return Fit.new(public, state)
end

local function show_error(value)
  if value == math.huge then return "not determined" end
  if value ~= value then return "unknown without more residuals" end
  return ("%.3g"):format(value)
end

function Fit.meta:__tostring()
  local state = Fit.state(self, "print(fit)")
  local rows = { { "parameter", "value", "standard error" } }
  for j, name in ipairs(state.names) do
    rows[j + 1] = { name, columns.number(state.values[j]), show_error(state.errors[j]) }
  end
  local heading = ("Fit of %s to %s"):format(columns.plural(#state.names, "parameter"),
    columns.plural(state.count, "residual"))
  local lines = columns.append({ heading }, columns.aligned(rows))
  lines[#lines + 1] = ("  Root mean square of the residuals: %.3g"):format(state.rms)
  for _, warning in ipairs(state.warnings) do lines[#lines + 1] = "  Warning: " .. warning end
  return table.concat(lines, "\n")
end

return fit
