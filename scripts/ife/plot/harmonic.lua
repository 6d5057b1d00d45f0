-- The plot of a periodic state: its amplitude, and its lag.
local check = require "ife.base.check"
local class = require "ife.base.class"
local fields = require "ife.base.fields"
local figure = require "ife.figure"
local panel = require "ife.figure.panel"
local solutions = require "ife.plot.solution"

-- Below this part of the largest amplitude, the lag is not drawn, as it has no digits.
local LEAST_AMPLITUDE = 1e-7

-- The lag goes on past a whole period, so that a wave that travels draws one line.
local function lags(real, imag, amplitudes, omega)
  local values, least, before = {}, LEAST_AMPLITUDE * math.max(amplitudes), nil
  for i, amplitude in ipairs(amplitudes) do
    local angle = math.atan(-imag[i], real[i])
    local turns = math.floor(((before or math.pi - 1e-9) - angle) / (2 * math.pi) + 0.5)
    angle = angle + 2 * math.pi * turns
    before = amplitude > least and angle or before
    values[i] = amplitude > least and angle / omega or 0 / 0
  end
  return values
end

--- r:plot(options)
---@param r ife.Harmonic
---@param options table?
---@return Figure
return function(r, options)
  local state = class.named("harmonic").private[r]
  options = check.options("plot", options, fields.options.view)
  local upper = panel.new(options)
  local lower = panel.new { xlim = options.xlim, xlabel = options.xlabel }
  lower.x.log = upper.x.log
  solutions.include(upper, state.parts[2])
  local outline = solutions.curve(upper, state.parts[1], "value")
  local xs, real, imag, amplitudes = outline.x, {}, {}, {}
  for i, x in ipairs(xs) do
    local side = xs[i + 1] == x and "-" or nil -- the first of two points at a jump
    real[i], imag[i] = state.parts[1](x, side), state.parts[2](x, side)
    amplitudes[i] = math.sqrt(real[i] ^ 2 + imag[i] ^ 2)
  end
  upper.series[1], lower.window = { x = xs, y = amplitudes }, upper.window
  lower.series[1] = { x = xs, y = xs[1] and lags(real, imag, amplitudes, state.omega) or {} }
  upper.y.label, lower.y.label = upper.y.label or "amplitude", "lag"
  for _, view in ipairs { upper, lower } do solutions.annotate(view, state.parts[1]) end
  local title = upper.title
  upper.title = nil
  return figure.new({ upper, lower }, title)
end
