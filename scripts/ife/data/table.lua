-- Tables of data. They cannot be changed. The columns are lists, and rows are made on demand.
local check = require "ife.base.check"
local class = require "ife.base.class"
local names = require "ife.data.names"

local tables = {}

local Table = class.named "table"

---@class ife.Column
---@field name string
---@field values (number|string)[] NaN or "" where a value is missing
---@field is_date boolean? its numbers are seconds from 1970

---@class ife.TableState
---@field columns ife.Column[] one at least, all of one length
---@field count integer of rows
---@field title string?

---@class ife.Table
---@field columns string[]
---@field warnings string[]
local methods = Table.methods

local ROW_NUMBER = {} -- the key under which a row holds its number

local function refuse_change()
  check.fail("a table cannot be changed; make another from its values with ife.table{...}")
end

--- A row's values by the names of their columns, and those names; or nil for anything else.
---@param value any
---@return table? fields
---@return string[]? names
---@return ife.Column[]? columns of its table
function tables.row_fields(value)
  local meta = debug.getmetatable(value)
  local state = type(value) == "table" and meta and rawget(meta, ROW_NUMBER)
  local i = state and rawget(value, ROW_NUMBER)
  if not i then return nil end
  local fields, order = {}, {}
  for k, column in ipairs(state.columns) do
    fields[column.name], order[k] = column.values[i], column.name
  end
  return fields, order, state.columns
end

local function row_text(row)
  local fields, parts = tables.row_fields(row)
  for k, name in ipairs(parts) do parts[k] = ("%s = %s"):format(name, check.show(fields[name])) end
  return "{" .. table.concat(parts, ", ") .. "}"
end

local function row_metatable(state)
  local lists = {} -- by every key that has been used
  for k, column in ipairs(state.columns) do
    lists[k], lists[column.name] = column.values, column.values
  end
  local function cell(row, key)
    if not lists[key] then
      if type(key) == "number" then return nil end
      lists[key] = names.find(state.columns, key).values
    end
    return lists[key][rawget(row, ROW_NUMBER)]
  end
  return {
    [ROW_NUMBER] = state, __name = "ife.row", __index = cell, __newindex = refuse_change,
    __tostring = row_text, __len = function() return #state.columns end,
    __pairs = function(row) return next, (tables.row_fields(row)) end,
  }
end

local function as_text(self)
  return require("ife.data.display").text(Table.state(self, "print(d)"))
end

--- Makes a table, which then owns the columns.
---@param columns ife.Column[]
---@param title string?
---@param warnings string[]?
---@return ife.Table
function tables.new(columns, title, warnings)
  names.complete(columns)
  local state = { columns = columns, count = #columns[1].values, title = title }
  local row_meta, first_values = row_metatable(state), columns[1].values
  local function row_at(_, key)
    if first_values[key] ~= nil then return setmetatable({ [ROW_NUMBER] = key }, row_meta) end
    if type(key) ~= "string" then return nil end
    if names.matches(columns, key)[1] then
      check.fail("%s is a column; write d:column(%q) for its values, or d[i][%q] for one",
        check.show(key), key, key)
    end
    return Table.meta.__index[key]
  end
  local self, members = { columns = {}, warnings = warnings or {} }, {}
  for k, column in ipairs(columns) do self.columns[k] = column.name end
  for name, method in pairs(Table.meta.__index) do members[name] = method end
  Table.private[self] = state
  return setmetatable(self, {
    __name = Table.meta.__name, __index = setmetatable(members, { __index = row_at }),
    __len = function() return state.count end, __newindex = refuse_change, __tostring = as_text,
    __pairs = ipairs,
  })
end

--- A column's values, which must all be numbers. The list is the table's own.
---@param column ife.Column
---@return number[]
function tables.numbers(column)
  for i, value in ipairs(column.values) do
    if type(value) ~= "number" then
      check.fail("row %d of column %s is the text %s; choose a column of numbers", i,
        check.show(column.name), check.show(value))
    end
  end
  return column.values
end

--- A new list of a column's values.
---@param key string|integer its name or number
---@return (number|string)[]
function methods:column(key)
  local state = Table.state(self, 'd:column("name")')
  return table.move(names.find(state.columns, key).values, 1, state.count, 1, {})
end

local function logarithm(column, i)
  local value = column.values[i]
  if value > 0 and value < math.huge then return math.log(value) end
  check.fail("row %d of column %s is %s; a rate needs positive, finite numbers", i,
    check.show(column.name), check.show(value))
end

--- The least-squares slope of log y against log x, over the rows that have both.
---@param x string|integer a column
---@param y string|integer
---@return number
function methods:rate(x, y)
  local state = Table.state(self, 'd:rate("n", "error")')
  x, y = names.find(state.columns, x), names.find(state.columns, y)
  local xs, ys = tables.numbers(x), tables.numbers(y)
  -- Welford's updates of the means and of the sums of products about them.
  local count, mean_x, mean_y, sum_xx, sum_xy = 0, 0, 0, 0, 0
  for i = 1, state.count do
    if xs[i] == xs[i] and ys[i] == ys[i] then
      local log_x, log_y = logarithm(x, i), logarithm(y, i)
      local step = log_x - mean_x
      count = count + 1
      mean_x, mean_y = mean_x + step / count, mean_y + (log_y - mean_y) / count
      sum_xx, sum_xy = sum_xx + step * (log_x - mean_x), sum_xy + step * (log_y - mean_y)
    end
  end
  if sum_xx == 0 then
    check.fail("a rate needs two rows with different values of %s, and with values of %s",
      check.show(x.name), check.show(y.name))
  end
  return sum_xy / sum_xx
end

return tables
