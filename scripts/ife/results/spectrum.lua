-- What p:eigs returns: eigenvalues and modes, which print, plot and save together.
local class = require "ife.base.class"
local solution = require "ife.results.solution"
local summary = require "ife.results.summary"

local spectrum = {}

local Spectrum = class.named "spectrum"

---@class ife.Spectrum
---@field values number[] increasing
---@field modes ife.Solution[]
---@field estimate number? the largest relative error of a value, if the mesh was chosen
---@field warnings string[]

local MOST_ROWS = 20

local function copy(list) return table.move(list, 1, #list, 1, {}) end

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

return spectrum
