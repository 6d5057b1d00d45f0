-- What p:eigs returns: eigenvalues and modes, which print, plot and save together.
local check = require "ife.base.check"
local class = require "ife.base.class"
local solution = require "ife.results.solution"
local summary = require "ife.results.summary"

local spectrum = {}

local Spectrum = class.named "spectrum"

---@class ife.Spectrum
---@field values number[] increasing
---@field modes ife.Solution[]? nil for a phase at which they are complex
---@field continuum number? where the continuous spectrum starts, if there is one
---@field estimate number? the largest relative error of a value, if the mesh was chosen
---@field warnings string[]

local MOST_ROWS = 20

local function copy(list) return table.move(list, 1, #list, 1, {}) end

--- Wraps the engine's result. It keeps lists of its own, so the user may change the public ones.
---@param report table
---@param modes ife.Solution[]
---@param warnings string[]
---@param phase number from 0 to pi
---@return ife.Spectrum
function spectrum.new(report, modes, warnings, phase)
  local are_real = phase == 0 or phase == math.pi
  return Spectrum.new({
    values = copy(report.values), modes = are_real and copy(modes) or nil,
    estimate = report.estimate, continuum = report.continuum, warnings = copy(warnings),
  }, { report = report, modes = are_real and modes, warnings = warnings,
    first = solution.private[modes[1]] })
end

--- The modes, or an error if they are complex.
---@param state table a spectrum's
---@return ife.Solution[]
function spectrum.modes(state)
  return state.modes or check.fail("the modes are complex at this phase, so there are none to plot "
    .. "or save; use e.values, or a phase of 0 or pi")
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
  rows[#rows + 1] = report.continuum
    and ("The continuous spectrum starts at %.12g."):format(report.continuum)
  return summary.result("Modes", state.first, rows, report.estimate, state.warnings)
end

return spectrum
