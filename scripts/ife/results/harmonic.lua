-- What p:harmonic returns: u = Re((real + i imag) exp(i omega t)) = amplitude cos(omega (t - lag)).
local class = require "ife.base.class"
local columns = require "ife.base.columns"
local solution = require "ife.results.solution"
local summary = require "ife.results.summary"

local harmonic = {}

local Harmonic = class.named "harmonic"

---@class ife.Harmonic
---@field real ife.Solution
---@field imag ife.Solution
---@field omega number
---@field period number
---@field estimate number? relative to the largest amplitude, if the mesh was chosen
---@field warnings string[]
local methods = Harmonic.methods

--- Wraps the two parts.
---@param parts ife.Solution[]
---@param omega number
---@param estimate number?
---@param warnings string[]
---@return ife.Harmonic
function harmonic.new(parts, omega, estimate, warnings)
  return Harmonic.new({ real = parts[1], imag = parts[2], omega = omega,
    period = 2 * math.pi / omega, estimate = estimate, warnings = { table.unpack(warnings) } },
    { parts = parts, omega = omega, estimate = estimate, warnings = warnings })
end

local function amplitude_of(real, imag) return math.sqrt(real * real + imag * imag) end

-- A lead of less than this angle is round-off, and not a lag of nearly a whole period.
local LEAST_LEAD = 1e-9

local function lag_of(real, imag, omega)
  local angle = amplitude_of(real, imag) > 0 and math.atan(-imag, real) or 0
  return (angle > -LEAST_LEAD and math.max(angle, 0) or angle + 2 * math.pi) / omega + 0.0
end

local function at_each(state, x, side, combine)
  local real, imag = state.parts[1](x, side), state.parts[2](x, side)
  if type(real) == "number" then return combine(real, imag, state.omega) end
  for i = 1, #real do real[i] = combine(real[i], imag[i], state.omega) end
  return real
end

--- The amplitude of u at a point, or at each of a list.
---@param x number|number[]
---@param side? "-"|"+"
---@return number|number[]
function methods:amplitude(x, side)
  return at_each(Harmonic.state(self, "r:amplitude(x)"), x, side, amplitude_of)
end

--- The time by which u peaks after cos(omega t) does, from 0 to the period.
---@param x number|number[]
---@param side? "-"|"+"
---@return number|number[]
function methods:lag(x, side) return at_each(Harmonic.state(self, "r:lag(x)"), x, side, lag_of) end

-- An amplitude below this part of the largest at the nodes is shown as 0, with no lag.
local NOISE = 1e-11

local function cells_of(state, quantity)
  local real, imag, size = solution.private[state.parts[1]], solution.private[state.parts[2]], 0
  for _, x in ipairs(real.native:points("node")) do
    size = math.max(size, amplitude_of(real.native:at(quantity, x), imag.native:at(quantity, x)))
  end
  return function(x, side)
    local a = solution.at(real, quantity, x, side == "-")
    local b = solution.at(imag, quantity, x, side == "-")
    if amplitude_of(a, b) <= NOISE * size then return "0", "" end
    return columns.number(amplitude_of(a, b)), columns.number(lag_of(a, b, state.omega))
  end
end

function Harmonic.meta:__tostring()
  local state = Harmonic.state(self, "print(r)")
  local first = solution.private[state.parts[1]]
  local value, flux = cells_of(state, "value"), cells_of(state, "flux")
  local headings = { "amplitude", "lag", "flux amplitude", "flux lag" }
  local rows = summary.rows_at_edges(first, headings, function(x, side)
    local amplitude, lag = value(x, side)
    return amplitude, lag, flux(x, side)
  end, "r:amplitude(x) and r:lag(x)")
  local title = ("Cycle of period %s"):format(columns.number(2 * math.pi / state.omega))
  return summary.result(title, first, rows, state.estimate, state.warnings)
end

return harmonic
