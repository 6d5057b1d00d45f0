-- What the Jacobian J says about a point. With D the norms of its columns and J D^-1 = U S V',
-- the covariance of the parameters is s^2 D^-1 V S^-2 V' D^-1, where s^2 = |r|^2 / (m - rank).
local gsl = require "ife.gsl"
local vector = require "ife.solvers.fit.vector"

local linearisation = {}

-- A singular value below this may be round-off, however accurate the columns seem to be.
local LEAST_SINGULAR_VALUE = 1e-10

-- A parameter takes part in a singular vector if its component is larger than noise would make it.
local LEAST_COMPONENT = 1e-2

---@class ife.Linearisation
---@field point ife.FitPoint
---@field columns ife.Column[]
---@field norms number[] of the columns
---@field offset number |U'r|, the part of the residuals that a Gauss-Newton step would remove
---@field noise number in the residuals
---@field rank integer
---@field errors number[] standard errors: infinite if undetermined, and NaN if m = rank

-- Whether a singular value stands above the errors of the columns that its vector combines.
local function is_significant(value, direction, columns, norms)
  local uncertainty = LEAST_SINGULAR_VALUE
  for j, column in ipairs(columns) do
    if norms[j] > 0 then uncertainty = uncertainty + math.abs(direction[j]) * column.error end
  end
  return value > uncertainty
end

--- Analyses the Jacobian at a point.
---@param point ife.FitPoint
---@param columns ife.Column[]
---@return ife.Linearisation
function linearisation.new(point, columns)
  local count = #point.residuals
  local norms = vector.map(columns, function(column) return vector.norm(column.derivative) end)
  local left, values, right = gsl.svd(vector.map(columns, function(column, j)
    return vector.map(column.derivative, function(d) return norms[j] > 0 and d / norms[j] or 0 end)
  end), count)
  local projections, variances = {}, vector.map(columns, function() return 0 end)
  for k, value in ipairs(values) do
    local significant = is_significant(value, right[k], columns, norms)
    if significant then projections[#projections + 1] = vector.dot(point.residuals, left[k]) end
    for j, component in ipairs(right[k]) do
      if significant then
        variances[j] = variances[j] + (component / value) ^ 2
      elseif math.abs(component) > LEAST_COMPONENT then
        variances[j] = math.huge
      end
    end
  end
  local rank, noise = #projections, 0
  local deviation = count > rank and point.norm / math.sqrt(count - rank) or math.abs(0 / 0)
  for _, column in ipairs(columns) do noise = math.max(noise, column.noise) end
  return {
    point = point, columns = columns, norms = norms, rank = rank, noise = noise,
    offset = vector.norm(projections),
    errors = vector.map(variances, function(variance, j)
      return variance == math.huge and variance or deviation * math.sqrt(variance) / norms[j]
    end),
  }
end

return linearisation
