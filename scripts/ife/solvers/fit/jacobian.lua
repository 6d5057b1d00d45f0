-- Derivatives of the residuals, by five-point differences of fourth order. The third and fourth
-- differences of the same points measure both truncation and noise, and the step is chosen to make
-- them small beside the first. So nothing need be known of a parameter's size or a solver's tol.
local check = require "ife.base.check"
local vector = require "ife.solvers.fit.vector"

local jacobian = {}

local EPSILON = 2 ^ -52

-- The first step, relative to the parameter: near the fifth root of EPSILON, as suits this order.
local FIRST_STEP = 1e-3

-- The relative errors of a column that need no search, that show that the step has about the right
-- size, and that leave nothing but noise.
local ACCURATE, USABLE, MEANINGLESS = 1e-5, 1e-2, 0.3

-- The powers of ten by which a search changes the step.
local DECADES = { 1, 2, 3, 4, 6, 8, 10, 12, 15, 18, 21, 24 }

-- A step is at most this many times the parameter or its start, to spare the model absurd values.
local LONGEST_STEP = 1e3

-- Central, and one-sided for the edge of the values at which the model works. Weights are twelfths.
local STENCILS = {
  { offsets = { -2, -1, 0, 1, 2 }, weights = { 1, -8, 0, 8, -1 } },
  { offsets = { 0, 1, 2, 3, 4 }, weights = { -25, 48, -36, 16, -3 } },
  { offsets = { -4, -3, -2, -1, 0 }, weights = { 3, -16, 36, -48, 25 } },
}
local THIRD_DIFFERENCE, FOURTH_DIFFERENCE = { -0.5, 1, 0, -1, 0.5 }, { 1, -4, 6, -4, 1 }

---@class ife.Column
---@field derivative number[]
---@field error number relative; infinite if the residuals did not change
---@field noise number the size of the residuals' departure from a smooth function
---@field step number
---@field at number the parameter's value

-- The weights add up to 0, so subtracting the first sample changes nothing but the round-off.
local function combine(samples, weights)
  return vector.map(samples[1], function(first, i)
    local sum = 0.0
    for k = 2, #weights do sum = sum + weights[k] * (samples[k][i] - first) end
    return sum
  end)
end

local function apply(stencil, samples, point, j, step)
  local change = combine(samples, stencil.weights)
  local signal = vector.norm(change) / 12
  local third = vector.norm(combine(samples, THIRD_DIFFERENCE))
  local fourth = vector.norm(combine(samples, FOURTH_DIFFERENCE))
  if not check.is_finite(signal / step + third + fourth) then return nil end
  return {
    derivative = vector.map(change, function(value) return value / (12 * step) end),
    error = signal > 0 and math.max(third, fourth, EPSILON * point.norm) / signal or math.huge,
    noise = fourth / vector.norm(FOURTH_DIFFERENCE), step = step, at = point.x[j],
  }
end

-- The column for one step, or nil if the model fails on both sides.
local function difference(objective, point, j, step)
  local x, known = point.x[j], { [0] = point }
  step = (x + math.max(step, EPSILON * math.abs(x))) - x -- so that the points are evenly spaced
  for _, stencil in ipairs(STENCILS) do
    local samples = {}
    for k, offset in ipairs(stencil.offsets) do
      if known[offset] == nil then
        known[offset] = objective:try(vector.with(point.x, j, x + offset * step)) or false
      end
      if not known[offset] then break end
      samples[k] = known[offset].residuals
    end
    if #samples == #stencil.offsets then return apply(stencil, samples, point, j, step) end
  end
end

-- Tries longer (direction 1) or shorter (-1) steps for as long as they may improve on `best`.
local function search(objective, point, j, step, direction, best)
  local start = math.abs(objective.start.x[j])
  local longest = start == 0 and math.huge or LONGEST_STEP * math.max(start, math.abs(point.x[j]))
  for _, decades in ipairs(DECADES) do
    local trial = step * 10.0 ^ (direction * decades)
    if trial > longest or best and best.error <= ACCURATE then break end
    local column = difference(objective, point, j, trial)
    if column and (not best or column.error < best.error) then
      best = column
    elseif best and best.error <= USABLE then
      break
    end
    if direction > 0 and not column then break end
    if direction < 0 and column and column.error == math.huge then break end
  end
  return best
end

-- The last step, lengthened if the parameter has outgrown it.
local function first_step(x, last)
  local usual = FIRST_STEP * math.abs(x)
  if not last or last.error > MEANINGLESS then return usual > 0 and usual or FIRST_STEP end
  if math.abs(x) <= math.abs(last.at) then return last.step end
  return math.max(last.step, math.min(last.step * math.abs(x / last.at), usual))
end

local function differentiate(objective, point, j, last)
  local step = first_step(point.x[j], last)
  local best = difference(objective, point, j, step)
  -- With noisy residuals, another search would do little better than the last.
  local enough = last and math.min(last.attainable * 10, USABLE) or 0
  if best and best.error <= math.max(enough, ACCURATE) then
    best.attainable = last and last.attainable or best.error
    return best
  end
  best = search(objective, point, j, step, -1, best)
  best = search(objective, point, j, step, 1, best)
  if not best then
    if type(objective.failure) ~= "string" then error(objective.failure or "overflow", 0) end
    check.fail("ife.fit cannot vary %s from %s, because the model fails on both sides: %s",
      objective.names[j], objective:show(point.x), objective.failure)
  end
  best.attainable = best.error
  if best.error > MEANINGLESS then
    best.derivative, best.noise = vector.map(best.derivative, function() return 0.0 end), 0
  end
  return best
end

--- The Jacobian's columns. That of a parameter with no measurable effect is zero.
---@param objective ife.Objective
---@param point ife.FitPoint
---@param last ife.Column[]? those at an earlier point, whose steps are tried first
---@return ife.Column[]
function jacobian.at(objective, point, last)
  return vector.map(point.x, function(_, j)
    return differentiate(objective, point, j, last and last[j])
  end)
end

return jacobian
