-- Plots of the results that hold several solutions: spectra and histories.
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local plot_solutions = require("ife.plot.solution").many

local sequence = {}

local MOST_CURVES = 6 -- more cannot be told apart in a terminal

--- e:plot(what, options): the first modes, or their fluxes.
---@param state table a spectrum's
---@param what any
---@param options any
---@return Figure
function sequence.spectrum(state, what, options)
  if options == nil and check.is_plain(what) then what, options = nil, what end
  if what ~= nil then check.choice("what", what, fields.choices.plot_modes) end
  local values, shown, labels = state.report.values, {}, {}
  for k = 1, math.min(#values, MOST_CURVES) do
    shown[k] = state.modes[k]
    labels[k] = ("%d: λ = %s"):format(k, (("%.5g"):format(values[k]):gsub("%-", "−")))
  end
  local title = #shown > 1 and "Modes" or "Mode"
  if #shown < #values then title = ("Modes 1 to %d of %d"):format(#shown, #values) end
  return plot_solutions(shown, labels, what, options, title)
end

--- h:plot(what, options): one curve for each time, or for a few of them if they are many.
---@param state table a history's
---@param what any
---@param options any
---@return Figure
function sequence.history(state, what, options)
  local times, shown, labels = state.times, {}, {}
  for i, k in ipairs(require("ife.results.history").spread(#times, MOST_CURVES)) do
    shown[i] = state.states[k]
    labels[i] = ("t = %.6g"):format(times[k])
  end
  local title
  if #shown == 1 then title = labels[1] end
  if #shown < #times then title = ("%d of %d times"):format(#shown, #times) end
  return plot_solutions(shown, labels, what, options, title)
end

return sequence
