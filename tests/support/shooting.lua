-- Counts eigenvalues by shooting, with no finite elements: by Sturm's theorem, the solution that
-- starts from the left end's condition has one zero for each eigenvalue below lambda.
--
-- A problem has `domain`, a list of interface tables, and each coefficient as a list of numbers or
-- functions. A cylinder or sphere must be hollow.
local shooting = {}

local CURVATURE = { cylinder = 1, sphere = 2 }

local function at(problem, name, layer, x, default)
  local entry = problem[name] and problem[name][layer] or default
  return type(entry) == "function" and entry(x) or entry
end

-- (u, flux)' = {{0, b}, {c, d}} (u, flux)
local function system(problem, layer, x, lambda)
  local beta, m = at(problem, "beta", layer, x, 1), CURVATURE[problem.geometry]
  return 1 / beta, at(problem, "c", layer, x, 0) - lambda * at(problem, "capacity", layer, x, 1),
    at(problem, "gamma", layer, x, 0) / beta - (m and m / x or 0)
end

-- Magnus' method of order 4, up to a positive factor. It is exact for constant coefficients.
local function step(problem, layer, x, h, lambda, u, flux)
  local b1, c1, d1 = system(problem, layer, x + h * (0.5 - sqrt(3) / 6), lambda)
  local b2, c2, d2 = system(problem, layer, x + h * (0.5 + sqrt(3) / 6), lambda)
  local k = sqrt(3) / 12 * h * h
  local a = k * (b2 * c1 - b1 * c2) - h * (d1 + d2) / 4
  local b = h * (b1 + b2) / 2 + k * (b2 * d1 - b1 * d2)
  local c = h * (c1 + c2) / 2 + k * (d2 * c1 - d1 * c2)
  local square = a * a + b * c
  local root = sqrt(abs(square))
  local even = square < 0 and cos(root) or 1
  local odd = root == 0 and 1 or (square < 0 and sin(root) or tanh(root)) / root
  assert(square > -9, "a step may hold two zeros")
  return even * u + odd * (a * u + b * flux), even * flux + odd * (c * u - a * flux)
end

local function conductance(condition)
  return type(condition) == "table" and (condition.h or 0) or nil
end

--- How many eigenvalues lie below lambda.
---@param problem table
---@param lambda number
---@param steps integer in each layer
---@return integer
function shooting.count(problem, lambda, steps)
  local left, right = conductance(problem.left), conductance(problem.right)
  local u, flux, zeros, from = left and 1 or 0, left or 1, 0, problem.domain[1]
  local function move(next_u, next_flux)
    if (next_u < 0) ~= (u < 0) then zeros = zeros + 1 end
    local size = abs(next_u) + abs(next_flux)
    u, flux = next_u / size, next_flux / size
  end
  for layer = 1, #problem.interfaces + 1 do
    local interface = problem.interfaces[layer] or { at = problem.domain[2] }
    local h = (interface.at - from) / steps
    for i = 0, steps - 1 do move(step(problem, layer, from + i * h, h, lambda, u, flux)) end
    move((interface.partition or 1) * u + (interface.resistance or 0) * flux, flux)
    from = interface.at
  end
  return zeros + (right and (flux + right * u < 0) ~= (u < 0) and 1 or 0)
end

--- Expects values[k] to be the k-th eigenvalue, to a relative `tol`.
---@param problem table
---@param values number[]
---@param tol number
---@param steps integer
function shooting.confirm(problem, values, tol, steps)
  for k, value in ipairs(values) do
    local margin = value == 0 and 1e-60 or tol * abs(value)
    local below = shooting.count(problem, value - margin, steps)
    local above = shooting.count(problem, value + margin, steps)
    assert(below < k and above >= k,
      ("%.17g is not eigenvalue %d: %d lie below it, %d up to it"):format(value, k, below, above))
  end
end

return shooting
