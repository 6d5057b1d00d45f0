-- ife.table{...}: a table of the user's own rows.
local check = require "ife.base.check"
local delimited = require "ife.delimited"
local fields = require "ife.base.fields"
local names = require "ife.data.names"
local tables = require "ife.data.table"

local EXAMPLE = 'ife.table{{8, 0.1}, {16, 0.025}, columns = {"n", "error"}}'

local function checked_names(given)
  local seen = {}
  if check.list("columns", given, "names") == 0 then
    check.fail("columns is empty; name at least one, as in %s", EXAMPLE)
  end
  for k, name in ipairs(given) do
    if type(name) ~= "string" then
      check.fail("columns[%d] is %s; it must be a name in quotes", k, check.show(name))
    end
    if seen[name] then check.fail("columns has %s twice; rename one", check.show(name)) end
    seen[name] = true
  end
  return given
end

-- Replaces rows of other tables with plain ones. Returns the names that the rows use, the
-- highest number of a field, and the set of names that hold dates.
local function inspect_rows(rows)
  local order, unordered, seen, width = {}, {}, {}, 0
  local is_date = {}
  local function add(list, name)
    if not seen[name] then seen[name], list[#list + 1] = true, name end
  end
  for i, row in ipairs(rows) do
    local own, _, own_columns = tables.row_fields(row)
    if own then
      rows[i] = own
      for _, column in ipairs(own_columns) do
        add(order, column.name)
        is_date[column.name] = column.is_date
      end
    elseif not check.is_plain(row) then
      check.fail("row %d is %s; each row must be a table of values, as in %s", i, check.show(row),
        EXAMPLE)
    end
    for key in pairs(rows[i]) do
      if type(key) == "string" then
        add(unordered, key)
      else
        width = math.max(width,
          check.integer(("a field's number in row %d"):format(i), key, 1, delimited.MOST_COLUMNS))
      end
    end
  end
  table.sort(unordered) -- Lua keeps no order among named fields.
  return table.move(unordered, 1, #unordered, #order + 1, order), width, is_date
end

-- The names of the fields that hold a column, in any case of letters.
local function spellings(name, used, is_column)
  local found = { name }
  for _, other in ipairs(used) do
    if not is_column[other] and names.folded(other) == names.folded(name) then
      found[#found + 1] = other
    end
  end
  return found
end

local function cell_of(row, i, k, keys)
  local value = row[k]
  for _, key in ipairs(keys) do
    if row[key] ~= nil and value ~= nil then
      check.fail("row %d has two values for column %s; give one", i, check.show(keys[1]))
    end
    if value == nil then value = row[key] end
  end
  if type(value) == "boolean" then return tostring(value) end
  if type(value) == "number" then return tonumber(value) end -- it may be a kept tracer value
  if value == nil or type(value) == "string" then return value end
  check.fail("column %d of row %d is %s; a cell must be a number or a text", k, i,
    check.show(value))
end

-- A field that `columns` leaves out is ignored, unless it looks like the one that is absent.
local function refuse_misspelling(row, i, name, is_column)
  for key in pairs(row) do
    if not is_column[key] and check.nearest(key, { name }) then
      check.fail('row %d has a field %s but none named "%s"; correct it, or write 0/0 for a '
        .. "missing number", i, check.show(key), name)
    end
  end
end

local function gather(rows, k, keys, is_column)
  local values, kinds = {}, {}
  for i, row in ipairs(rows) do
    values[i] = cell_of(row, i, k, keys)
    kinds[type(values[i])] = true
    if values[i] == nil then refuse_misspelling(row, i, keys[1], is_column) end
  end
  if rows[1] and not kinds.number and not kinds.string and keys[1] ~= "" then
    check.fail("no row has a value for column %s; give it one, or leave it out of columns",
      check.show(keys[1]))
  end
  local missing = kinds.string and not kinds.number and "" or 0 / 0
  for i = 1, #rows do values[i] = values[i] or missing end
  return { name = keys[1], values = values }
end

---@param given any
---@return ife.Table
return function(given)
  if not check.is_plain(given) then
    check.fail("ife.table takes a list of rows, as in %s, not %s", EXAMPLE, check.show(given))
  end
  local rows, options = {}, {}
  for key, value in pairs(given) do
    (type(key) == "string" and options or rows)[key] = value
  end
  check.options("ife.table", options, fields.options.table)
  check.list("ife.table", rows, "rows")
  local used, width, is_date = inspect_rows(rows)
  local headings = {}
  if options.columns ~= nil then
    headings = checked_names(options.columns)
  else
    for k = 1, width do headings[k] = "" end
    table.move(used, 1, #used, width + 1, headings)
  end
  if #headings == 0 then check.fail("ife.table has no values; write %s", EXAMPLE) end
  if width > #headings then
    check.fail("a row has %d values, but columns names only %d; name them all", width, #headings)
  end
  local columns, is_column = {}, {}
  for _, name in ipairs(headings) do is_column[name] = true end
  for k, name in ipairs(headings) do
    columns[k] = gather(rows, k, spellings(name, used, is_column), is_column)
    columns[k].is_date = is_date[name]
  end
  return tables.new(columns)
end
