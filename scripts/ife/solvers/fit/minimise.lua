-- Minimises the sum of squares by the Levenberg-Marquardt method, by several routes if need be.
local jacobian = require "ife.solvers.fit.jacobian"
local linearisation = require "ife.solvers.fit.linearisation"
local gsl = require "ife.gsl"
local vector = require "ife.solvers.fit.vector"

local minimise = {}

-- In logarithms a change of sign would take for ever, so that stage is cut short.
local MOST_ITERATIONS, MOST_LOGARITHMIC_ITERATIONS = 500, 50

-- A step in logarithms changes a parameter by at most this factor, lest it leap onto a plateau.
local LARGEST_FACTOR = 10

-- The offset, relative to the residuals, below which round-off hides any gain in the sum of
-- squares; and that at which the step that remains is a small part of the standard errors.
local FINAL_OFFSET, ACCEPTED_OFFSET = 1e-8, 1e-3

-- The noise is estimated from five samples, so it may well be this many times larger.
local NOISE_MARGIN = 10

-- A solver at its default tol may stall a step that changes its results by this fraction.
local SOLVER_NOISE = 1e-5

-- A doubtful parameter starts again at these multiples of its start. A start of 0 gives no size,
-- so one is looked for over this many decades on either side.
local RESTART_FACTORS, SCAN_DECADES = { 1e-2, 1e2, -1 }, 15

-- A route must reduce the residuals to this fraction, to count as finding another minimum.
local CLEAR_GAIN = 0.999

---@class ife.Minimum: ife.Linearisation
---@field converged boolean
---@field failure any the model's error, if it failed in the last steps

local function is_converged(state, has_stalled)
  local norm, noise = state.point.norm, NOISE_MARGIN * state.noise
  -- A step gains offset^2 in the sum of squares, which noise changes by about norm * noise.
  local hidden = math.sqrt(noise) * math.sqrt(norm + noise)
  if state.offset <= ACCEPTED_OFFSET * norm + hidden then return true end
  local effects = vector.map(state.norms, function(size, j) return size * state.point.x[j] end)
  return has_stalled and state.offset <= SOLVER_NOISE * vector.norm(effects)
end

-- The variables z of an iteration are 0 at its first point. Each parameter is x exp(z), or else
-- x + unit z, where a unit changes the residuals by about their own size.
local function variables(first, in_logarithms)
  local origin = first.point.x
  local function is_logarithm(j) return in_logarithms and origin[j] ~= 0 end
  local function unit(j) return first.norms[j] > 0 and first.point.norm / first.norms[j] or 1 end
  local function parameter(z, j)
    return is_logarithm(j) and origin[j] * math.exp(z) or origin[j] + unit(j) * z
  end
  local function slope(x, j) return is_logarithm(j) and x or unit(j) end
  return parameter, slope, is_logarithm
end

-- Iterates from one linearisation to the last. GSL sees residuals whose norm starts at 1.
local function descend(objective, first, in_logarithms)
  local state, trial, size = first, first.point, first.point.norm
  local parameter, slope, is_logarithm = variables(first, in_logarithms)
  local left = in_logarithms and MOST_LOGARITHMIC_ITERATIONS or MOST_ITERATIONS
  local rejected = vector.map(trial.residuals, function() return 2 end) -- worse than any iterate
  local failure

  local function evaluate(x)
    local has_moved = false
    for j, value in ipairs(x) do
      local decades = is_logarithm(j) and math.log(value / state.point.x[j], LARGEST_FACTOR) or 0
      if math.abs(decades) > 1 then return nil end
      has_moved = has_moved or value ~= state.point.x[j]
    end
    if not has_moved then return state.point end
    local point = objective:try(x)
    if not point then failure = objective.failure end
    return point
  end

  local function residuals(z)
    trial = evaluate(vector.map(z, parameter))
    if not trial or trial.norm > size then return rejected end
    return vector.map(trial.residuals, function(r) return r / size end)
  end

  -- GSL asks for these when it has accepted the latest trial.
  local function derivatives()
    if trial ~= state.point then
      state = linearisation.new(trial, jacobian.at(objective, trial, state.columns))
    end
    left = left - 1
    if left < 0 or state.offset <= FINAL_OFFSET * trial.norm + state.noise then return nil end
    return vector.map(state.columns, function(column, j)
      local factor = slope(trial.x[j], j)
      return vector.map(column.derivative, function(d) return d * factor / size end)
    end)
  end

  if size > 0 then
    local zeros = vector.map(first.columns, function() return 0 end)
    gsl.levenberg_marquardt(residuals, derivatives, zeros, #rejected, in_logarithms)
  end
  state.converged, state.failure = is_converged(state, left >= 0), failure
  return state
end

local function linearise(objective, point)
  return linearisation.new(point, jacobian.at(objective, point))
end

-- Logarithms suit a start that is decades off. The second stage lets a parameter change sign.
local function descend_twice(objective, first)
  return descend(objective, descend(objective, first, true), false)
end

-- The best point that differs from `centre` by whole decades in parameter j, if any is better.
local function scan(objective, centre, j)
  local best, size = centre, centre.x[j] == 0 and 1 or centre.x[j]
  for power = -SCAN_DECADES, SCAN_DECADES do
    local point = objective:try(vector.with(centre.x, j, size * 10.0 ^ power))
    if point and point.norm < CLEAR_GAIN * best.norm then best = point end
  end
  return best ~= centre and best or nil
end

-- Other starts, for a parameter that may have been left on a plateau.
local function restarts(objective, minimum, j)
  local start, points = objective.start.x, {}
  if start[j] == 0 then return { scan(objective, minimum.point, j) } end
  for _, factor in ipairs(RESTART_FACTORS) do
    points[#points + 1] = objective:try(vector.with(start, j, start[j] * factor))
  end
  return points
end

-- Whether a minimum is well defined, and has the signs that the logarithms assumed.
local function is_sound(state, start)
  for j, value in ipairs(state.point.x) do
    local is_unsure = state.errors[j] > math.abs(value) or (value < 0) ~= (start[j] < 0)
    if start[j] ~= 0 and is_unsure then return false end
  end
  return state.converged and state.rank == #start
end

local function better(old, new)
  if new.point.norm + new.noise < CLEAR_GAIN * old.point.norm - old.noise then return new end
  local is_no_worse = CLEAR_GAIN * new.point.norm <= old.point.norm
  return is_no_worse and new.converged and not old.converged and new or old
end

--- The least squares solution, or the nearest to it that was found.
---@param objective ife.Objective
---@return ife.Minimum
function minimise.run(objective)
  local start = objective.start
  local best = descend_twice(objective, linearise(objective, start))
  if is_sound(best, start.x) then return best end
  best = better(best, descend(objective, linearise(objective, start), false))
  for j = 1, #start.x do
    local is_doubtful = best.errors[j] > math.abs(best.point.x[j]) or not best.converged
    for _, point in ipairs(is_doubtful and restarts(objective, best, j) or {}) do
      if is_sound(best, start.x) then return best end
      best = better(best, descend_twice(objective, linearise(objective, point)))
    end
  end
  return best
end

return minimise
