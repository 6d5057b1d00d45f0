-- Matrices that keep their band, and their arithmetic. In a product, a list is a column.
local arguments = require "ife.base.arguments"
local check = require "ife.base.check"
local class = require "ife.base.class"
local columns = require "ife.base.columns"
local failures = require "ife.messages.failures"
local matrices = require "ife.matrices"

local matrix = {}

local Matrix = class.named "matrix"

---@class ife.Matrix
---@field rows integer
---@field columns integer
local methods = Matrix.methods

---@class ife.MatrixState
---@field native userdata
---@field rows integer
---@field columns integer
---@field below integer the diagonals of its band under the main one
---@field above integer

--- The most rows or columns for work that cannot use the band. LAPACK cannot be interrupted, and
--- takes about half a minute at this size.
matrix.MOST_DENSE = 2500

--- Wraps a matrix of the engine.
---@param native userdata
---@return ife.Matrix
function matrix.new(native)
  local state = { native = native }
  state.rows, state.columns, state.below, state.above = native:shape()
  return Matrix.new({ rows = state.rows, columns = state.columns }, state)
end

--- Calls a method of a matrix of the engine, and raises its failure.
---@param native userdata
---@param name string
---@return any ...
function matrix.call(native, name, ...) return failures.call({}, native[name], native, ...) end

local call = matrix.call

--- Its size in words, such as "2 by 3".
---@param state ife.MatrixState
---@return string
function matrix.size(state) return ("%d by %d"):format(state.rows, state.columns) end

--- Raises an error if the matrix is too large for work that cannot use its band.
---@param state ife.MatrixState
---@param purpose string
function matrix.need_dense(state, purpose)
  if math.max(state.rows, state.columns) <= matrix.MOST_DENSE then return end
  check.fail("the matrix is %s, and %s takes at most %d rows and columns; use a coarser mesh, or "
    .. 'save it with A:save("A.mtx") for another program', matrix.size(state), purpose,
    matrix.MOST_DENSE)
end

--- Calls visit(i, j, value) for each entry that is not zero, a column after a column.
---@param native userdata
---@param visit fun(i: integer, j: integer, value: number)
function matrix.each_entry(native, visit)
  for j = 1, select(2, native:shape()) do
    local values, skipped = native:column(j)
    for k = 1, #values do
      if values[k] ~= 0 then visit(skipped + k, j, values[k]) end
    end
  end
end

--- Checks a list of finite numbers.
---@param field string
---@param list any
---@return integer length
function matrix.check_list(field, list)
  local count = check.list(field, list, "numbers")
  for i = 1, count do
    if not check.is_finite(list[i]) then check.number(("%s[%d]"):format(field, i), list[i]) end
  end
  return count
end

--- A matrix of the engine, with the narrowest band that holds these columns.
---@param lists number[][] checked, and of one length
---@return userdata
function matrix.from_columns(lists)
  local below, above = 0, 0
  for j, list in ipairs(lists) do
    for i = 1, #list do
      if list[i] ~= 0 then below, above = math.max(below, i - j), math.max(above, j - i) end
    end
  end
  return failures.call({}, matrices.from_columns, lists, #lists[1], below, above)
end

--- A list as the state of a matrix of one column.
---@param field string
---@param list any
---@return ife.MatrixState
function matrix.column_of(field, list)
  local count = matrix.check_list(field, list)
  return Matrix.private[matrix.new(failures.call({}, matrices.from_columns, { list }, count,
    count, 0))]
end

--- The first column of a matrix of the engine.
---@param native userdata
---@return number[]
function matrix.list_of(native)
  local list = native:column(1)
  for i = #list + 1, (native:shape()) do list[i] = 0.0 end
  return list
end

--- ife.matrix{...}
---@param rows any a list of rows, or of the numbers in a single column
---@return ife.Matrix
function matrix.read(rows)
  if check.list("the matrix", rows, "rows, as in ife.matrix{{1, 2}, {3, 4}}") == 0 then
    check.fail("the matrix is empty; list its rows, as in ife.matrix{{1, 2}, {3, 4}}")
  elseif type(rows[1]) == "number" then
    return matrix.new(matrix.column_of("the column", rows).native)
  end
  for i, row in ipairs(rows) do
    local count = matrix.check_list(("row %d"):format(i), row)
    if count == 0 then check.fail("row %d is empty; give each row at least one number", i) end
    if count ~= #rows[1] then
      check.fail("row %d has %s, but row 1 has %d; make them all as long, with zeros if need be", i,
        columns.plural(count, "number"), #rows[1])
    end
  end
  return matrix.new(call(matrix.from_columns(rows), "transpose"))
end

Matrix.meta.__call = arguments.counted("a matrix", function(self, i, j)
  local state = Matrix.state(self, "A(i, j)")
  return state.native:entry(check.integer("the row i of A(i, j)", i, 1, state.rows),
    check.integer("the column j of A(i, j)", j, 1, state.columns))
end, true)

function Matrix.meta.__newindex(_, key)
  check.fail("a matrix cannot be changed, so %s cannot be set; make a new one with ife.matrix",
    check.show(key))
end

local function refuse_as_list()
  check.fail("a matrix is not a list; write A(i, j) for an entry, and A.rows and A.columns for its "
    .. "size")
end

Matrix.meta.__len = refuse_as_list
setmetatable(Matrix.meta.__index, { __index = function(_, key)
  if type(key) == "number" then refuse_as_list() end
end })

function Matrix.meta.__eq(a, b)
  local left, right = Matrix.private[a], Matrix.private[b]
  local are_equal = left and right and left.rows == right.rows and left.columns == right.columns
  for _, pair in ipairs(are_equal and { { left, right }, { right, left } } or {}) do
    matrix.each_entry(pair[1].native, function(i, j, value)
      are_equal = are_equal and value == pair[2].native:entry(i, j)
    end)
  end
  return are_equal
end

--- The matrix with its rows as columns.
---@return ife.Matrix
function methods:transpose()
  return matrix.new(call(Matrix.state(self, "A:transpose()").native, "transpose"))
end

local function scaled(state, factor)
  return matrix.new(call(state.native, "combine", factor, state.native, 0))
end

local function sum(sign, a, b)
  local left, right = Matrix.private[a], Matrix.private[b]
  if not (left and right) then
    check.fail("a matrix and %s cannot be added or subtracted; use two matrices of one size",
      check.show(left and b or a))
  elseif left.rows ~= right.rows or left.columns ~= right.columns then
    check.fail("a %s matrix and a %s one cannot be added or subtracted; their sizes must agree",
      matrix.size(left), matrix.size(right))
  end
  return matrix.new(call(left.native, "combine", 1, right.native, sign))
end

local function times_list(state, list)
  local column = matrix.column_of("the list", list)
  if column.rows ~= state.columns then
    check.fail("a %s matrix cannot multiply a list of %d; give one number for each column",
      matrix.size(state), column.rows)
  end
  return matrix.list_of(call(state.native, "product", column.native))
end

function Matrix.meta.__add(a, b) return sum(1, a, b) end
function Matrix.meta.__sub(a, b) return sum(-1, a, b) end
function Matrix.meta.__unm(a) return scaled(Matrix.state(a, "-A"), -1) end

function Matrix.meta.__mul(a, b)
  local left, right = Matrix.private[a], Matrix.private[b]
  if left and right then
    if left.columns ~= right.rows then
      check.fail("a %s matrix cannot multiply a %s one; the first needs a column for each row of "
        .. "the second", matrix.size(left), matrix.size(right))
    end
    return matrix.new(call(left.native, "product", right.native))
  end
  local state, other = left or Matrix.state(b, "2*A"), a
  if left then other = b end
  if type(other) == "number" then return scaled(state, check.number("the factor", other)) end
  if left and check.is_plain(other) then return times_list(state, other) end
  check.fail("a matrix cannot be multiplied by %s%s", check.show(other), check.is_plain(other)
    and " from the left; write A:transpose()*list" or "; use a matrix, a number or a list")
end

function Matrix.meta.__div(a, b)
  if not Matrix.private[a] or not check.is_finite(b) or b == 0 then
    check.fail("%s cannot be divided by %s; divide a matrix by a number other than 0, or write "
      .. "A:solve(b) for a system", check.show(a), check.show(b))
  end
  return scaled(Matrix.private[a], 1 / b)
end

--- Its size and its band, in words.
---@param state ife.MatrixState
---@return string
function matrix.describe(state)
  local is_banded = state.below < state.rows - 1 or state.above < state.columns - 1
  if not is_banded or state.rows <= columns.MOST_ROWS then return matrix.size(state) end
  return ("%s, with a band of %s"):format(matrix.size(state),
    columns.plural(state.below + state.above + 1, "diagonal"))
end

local LINE_WIDTH = 74 -- leaves room for the dots in 80 columns

function Matrix.meta:__tostring()
  local state = Matrix.state(self, "print(A)")
  local rows, width = {}, 0
  for i = 1, math.min(state.rows, columns.MOST_ROWS) do rows[i] = {} end
  local shown = state.columns
  for j = 1, state.columns do
    local cells, widest = {}, 0
    for i = 1, #rows do
      cells[i] = columns.number(state.native:entry(i, j))
      widest = math.max(widest, #cells[i])
    end
    width = width + 2 + widest
    local fits = width <= LINE_WIDTH
    for i, row in ipairs(rows) do row[j] = fits and cells[i] or "..." end
    if not fits then
      shown = j - 1
      break
    end
  end
  local lines = columns.append({ "Matrix, " .. matrix.describe(state) },
    columns.aligned(rows, true))
  if #rows < state.rows or shown < state.columns then
    lines[#lines + 1] = ("  Only %d by %d entries are shown; A(i, j) gives any, and A:plot() draws "
      .. "all."):format(#rows, shown)
  end
  return table.concat(lines, "\n")
end

return matrix
