-- A matrix as CSV, or in the coordinate form of Matrix Market (math.nist.gov/MatrixMarket).
local check = require "ife.base.check"
local file = require "ife.base.file"
local matrix = require "ife.results.matrix"

local WRITERS = {}

function WRITERS.csv(state, put)
  local cells = {}
  for i = 1, state.rows do
    for j = 1, state.columns do
      local value = state.native:entry(i, j)
      cells[j] = value == 0 and "0" or check.digits(value)
    end
    put(table.concat(cells, ",") .. "\n")
  end
end

function WRITERS.mtx(state, put)
  local count = 0
  matrix.each_entry(state.native, function() count = count + 1 end)
  put("%%MatrixMarket matrix coordinate real general\n")
  put(("%d %d %d\n"):format(state.rows, state.columns, count))
  matrix.each_entry(state.native, function(i, j, value)
    put(("%d %d %.17g\n"):format(i, j, value))
  end)
end

--- A:save(path)
---@param state ife.MatrixState
---@param path any
---@return string path
return function(state, path)
  local format = file.format(path, "a matrix", { "csv", "mtx" })
  if format == "csv" and state.rows * state.columns > matrix.MOST_DENSE ^ 2 then
    file.fail(path, ("the matrix is %s, and CSV takes at most as many entries as %d by %d; save it "
      .. "as .mtx, which leaves out the zeros"):format(matrix.size(state), matrix.MOST_DENSE,
      matrix.MOST_DENSE))
  end
  return file.write(path, function(put) WRITERS[format](state, put) end)
end
