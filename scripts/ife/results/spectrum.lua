-- What p:eigs returns: eigenvalues and modes, which print, plot and save together.
local check = require "ife.base.check"
local class = require "ife.base.class"
local fields = require "ife.base.fields"
local solution = require "ife.results.solution"
local summary = require "ife.problem.summary"

local spectrum = {}

local Spectrum = class.new "spectrum"

---@class ife.Spectrum
---@field values number[] increasing
---@field modes ife.Solution[]
---@field estimate number? the largest relative error of a value, if the mesh was chosen
---@field warnings string[]
local methods = Spectrum.methods

local MOST_ROWS, MOST_CURVES = 20, 6

local function copy(list, count) return table.move(list, 1, count or #list, 1, {}) end

--- Wraps the engine's result. It keeps lists of its own, so the user may change the public ones.
---@param report table
---@param modes ife.Solution[]
---@param warnings string[]
---@return ife.Spectrum
function spectrum.new(report, modes, warnings)
  return Spectrum.new({
    values = copy(report.values), modes = copy(modes), estimate = report.estimate,
    warnings = copy(warnings),
  }, { report = report, modes = modes, warnings = warnings, first = solution.private[modes[1]] })
end

function Spectrum.meta:__tostring()
  local state = Spectrum.state(self, "print(e)")
  local report, rows = state.report, { { "k", "eigenvalue" } }
  for k, value in ipairs(report.values) do
    if k < MOST_ROWS or k == #report.values then
      rows[#rows + 1] = { tostring(k), ("%.12g"):format(value) }
    elseif k == MOST_ROWS then
      rows[#rows + 1] = ("... %d more"):format(#report.values - k)
    end
  end
  return summary.result("Modes", state.first, rows, report.estimate, state.warnings)
end

--- The first modes, or their fluxes.
---@param what? "value"|"flux"
---@param options table?
---@return Figure
function methods:plot(what, options)
  local state, labels = Spectrum.state(self, "e:plot()"), {}
  if options == nil and check.is_plain(what) then what, options = nil, what end
  if what ~= nil then check.choice("what", what, fields.choices.plot_modes) end
  local values = state.report.values
  local shown = math.min(#values, MOST_CURVES)
  for k = 1, shown do
    labels[k] = ("%d: λ = %s"):format(k, (("%.5g"):format(values[k]):gsub("%-", "−")))
  end
  local title = shown < #values and ("Modes 1 to %d of %d"):format(shown, #values)
    or shown > 1 and "Modes" or "Mode"
  return require("ife.plot").solutions(copy(state.modes, shown), labels, what, options, title)
end

--- Saves the eigenvalues and the modes.
---@param path string ending in .csv or .json
---@param options? { title: string?, points: string|number[]|nil }
---@return string path
function methods:save(path, options)
  local state = Spectrum.state(self, 'e:save("modes.csv")')
  local values, numbers = state.report.values, {}
  for k = 1, #values do numbers[k] = k end
  return require("ife.save").stack({
    kind = "spectrum",
    solutions = state.modes,
    keys = { { name = "mode", values = numbers }, { name = "eigenvalue", values = values } },
    facts = { { "values", values }, { "estimate", state.report.estimate } },
  }, path, options)
end

return spectrum
