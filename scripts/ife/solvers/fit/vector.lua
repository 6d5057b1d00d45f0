-- Lists of numbers as vectors.
local vector = {}

--- The list of fn(entry, index).
---@param list any[]
---@param fn function
---@return any[]
function vector.map(list, fn)
  local result = {}
  for i, entry in ipairs(list) do result[i] = fn(entry, i) end
  return result
end

--- A copy of x with one entry changed.
---@param x number[]
---@param j integer
---@param value number
---@return number[]
function vector.with(x, j, value)
  local result = table.move(x, 1, #x, 1, {})
  result[j] = value
  return result
end

--- The Euclidean norm, scaled so that the squares do not overflow or underflow.
---@param x number[]
---@return number
function vector.norm(x)
  local largest, sum = 0.0, 0.0
  for i = 1, #x do largest = math.max(largest, math.abs(x[i])) end
  if largest == 0 or largest == math.huge then return largest end
  for i = 1, #x do sum = sum + (x[i] / largest) ^ 2 end
  return largest * math.sqrt(sum)
end

--- The inner product, over the length of x.
---@param x number[]
---@param y number[]
---@return number
function vector.dot(x, y)
  local sum = 0.0
  for i = 1, #x do sum = sum + x[i] * y[i] end
  return sum
end

return vector
