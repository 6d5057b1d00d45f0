-- A:solve, A:cond and A:eigenvalues: what LAPACK may be asked, and when to doubt its answer.
local check = require "ife.base.check"
local class = require "ife.base.class"
local matrix = require "ife.results.matrix"
local warning = require "ife.base.warning"

local linear_algebra = {}

local Matrix = class.named "matrix"
local call, need_dense, size = matrix.call, matrix.need_dense, matrix.size

local EPSILON = 2 ^ -52

-- Beyond this condition number, fewer than four digits are sure.
local ILL_CONDITIONED = 1e12

-- The least singular value has an error of epsilon times the largest. Beyond this ratio of them it
-- has fewer than six digits, and comes from the inverse instead, which takes longer.
local WIDE_SPECTRUM = 1e10

-- Relative to their columns, the most that two mirrored entries differ by round-off, as in V'AV.
local ASYMMETRY = 1e-10

-- An eigenvalue is doubtful if its relative error is above the first. An error below the second,
-- relative to the median eigenvalue, is what a zero has.
local DOUBTFUL_EIGENVALUE, ROUND_OFF_OF_ZERO = 1e-6, 1e-12

local function need_square(name, state, purpose)
  if state.rows == state.columns then return end
  check.fail("%s is %s; %s needs a square matrix", name, size(state), purpose)
end

local function warn_if_ill_conditioned(condition, result)
  if condition <= ILL_CONDITIONED then return end
  warning.show(("the matrix is nearly singular: even when it is scaled its condition number is "
    .. "about %.0e, so %s may have a relative error of %.0e"):format(condition, result,
    condition * EPSILON))
end

--- A:solve(b)
---@param state ife.MatrixState
---@param b any a list, or a matrix of right-hand sides
---@return number[]|ife.Matrix
function linear_algebra.solve(state, b)
  need_square("the matrix", state, "solve")
  local sides = Matrix.private[b] or matrix.column_of("b", b)
  if sides.rows ~= state.rows then
    check.fail("b is %s, but the matrix has %d rows; give one number for each",
      Matrix.private[b] and size(sides) or check.show(b), state.rows)
  end
  if state.rows * (state.below + 0.0) * (state.below + state.above) > 2 * matrix.MOST_DENSE ^ 3 then
    need_dense(state, "with so wide a band solve")
  end
  local condition, x = 1, sides.native
  if state.rows > 0 then condition, x = call(state.native, "solve", sides.native) end
  if condition == math.huge then
    check.fail("the matrix is singular to working precision, so the solution would have no correct "
      .. "digits; check for rows that depend on others, as when no end fixes the level of u")
  end
  warn_if_ill_conditioned(condition, "the solution")
  return Matrix.private[b] and matrix.new(x) or matrix.list_of(x)
end

local function identity(count)
  local lists = {}
  for j = 1, count do
    lists[j] = {}
    for i = 1, count do lists[j][i] = i == j and 1 or 0 end
  end
  return matrix.from_columns(lists)
end

--- A:cond()
---@param state ife.MatrixState
---@return number
function linear_algebra.cond(state)
  if state.rows == 0 then check.fail("the matrix is empty, so it has no condition number") end
  need_dense(state, "cond")
  local values = call(state.native, "singular_values")
  local ratio = values[#values] > 0 and values[1] / values[#values] or math.huge
  if ratio <= WIDE_SPECTRUM then return ratio end
  if state.rows ~= state.columns then
    if ratio > ILL_CONDITIONED and ratio < math.huge then
      warning.show(("the condition number of %.0e is too large to be found accurately, and may be "
        .. "far larger"):format(ratio))
    end
    return ratio
  end
  local condition, inverse = call(state.native, "solve", identity(state.rows))
  if condition == math.huge then return condition end
  warn_if_ill_conditioned(condition, "cond")
  return values[1] * call(inverse, "singular_values")[1]
end

-- The mean of a matrix and its transpose, which may differ only by round-off.
local function symmetric_part(name, state)
  need_square(name, state, "eigenvalues")
  local native, largest = state.native, {}
  matrix.each_entry(native, function(_, j, value)
    largest[j] = math.max(largest[j] or 0, math.abs(value))
  end)
  matrix.each_entry(native, function(i, j, value)
    local mirrored = native:entry(j, i)
    if math.abs(value - mirrored) > ASYMMETRY * math.max(largest[i] or 0, largest[j]) then
      check.fail("%s is not symmetric, as its entry (%d, %d) is %.12g but (%d, %d) is %.12g; "
        .. "eigenvalues is for symmetric matrices, so with convection use p:eigs", name, i, j,
        value, j, i, mirrored)
    end
  end)
  return call(native, "combine", 0.5, call(native, "transpose"), 0.5)
end

-- LAPACK's error in every eigenvalue is relative to the largest. A Rayleigh quotient's is not.
local function warn_of_small_eigenvalues(values, quotients)
  local sizes = {}
  for k, value in ipairs(values) do sizes[k] = math.abs(value) end
  table.sort(sizes)
  local floor = ROUND_OFF_OF_ZERO * sizes[#sizes // 2 + 1]
  for k, value in ipairs(values) do
    local gap = math.abs(value - quotients[k])
    if gap > math.max(DOUBTFUL_EIGENVALUE * math.abs(value), floor) then
      return warning.show(("eigenvalue %d is %.6g, but may be wrong by %.0e, because round-off is "
        .. "relative to the largest, %.0e; for the lowest eigenvalues of a problem, use p:eigs")
        :format(k, value, gap, sizes[#sizes]))
    end
  end
end

--- A:eigenvalues(M)
---@param state ife.MatrixState
---@param mass any a matrix, or nil for the identity
---@return number[] values
---@return ife.Matrix vectors
function linear_algebra.eigenvalues(state, mass)
  local other = Matrix.private[mass]
  if mass ~= nil and not other then
    check.fail("M is %s; it must be a matrix, such as S.mass", check.show(mass))
  elseif other and (other.rows ~= state.rows or other.columns ~= state.columns) then
    check.fail("M is %s, but the matrix is %s; their sizes must agree", size(other), size(state))
  end
  need_dense(state, "eigenvalues")
  local a, m = symmetric_part("the matrix", state), other and symmetric_part("M", other)
  if state.rows == 0 then return {}, matrix.new(a) end
  local vectors, found = call(a, "eigenvalues", m)
  if not vectors then
    check.fail("M is not positive definite to working precision, as when capacity is 0 in a layer; "
      .. "give one that is, or use p:eigs")
  end
  warn_of_small_eigenvalues(found.values, found.quotients)
  return found.values, matrix.new(vectors)
end

return linear_algebra
