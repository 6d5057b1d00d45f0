-- Matrices as plain lists of rows, to check ife's against.
local rand = require "support.random"

local dense = {}

--- The rows with entry(i, j) in them.
function dense.make(rows, columns, entry)
  return rand.list(rows, function(i)
    return rand.list(columns, function(j) return entry(i, j) end)
  end)
end

--- The rows of one of ife's matrices.
function dense.of(A) return dense.make(A.rows, A.columns, A) end

--- Random entries in a band of random width.
function dense.banded(rows, columns)
  local below, above = math.random(0, rows), math.random(0, columns)
  return dense.make(rows, columns, function(i, j)
    return i - j <= below and j - i <= above and rand.between(-1, 1) or 0
  end)
end

function dense.identity(n) return dense.make(n, n, function(i, j) return i == j and 1 or 0 end) end

function dense.product(a, b)
  return dense.make(#a, #b[1], function(i, j)
    local sum = 0
    for k = 1, #b do sum = sum + a[i][k] * b[k][j] end
    return sum
  end)
end

return dense
