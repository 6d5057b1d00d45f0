-- Columns from delimited text. The first records give the separator and the header. One pass then
-- tallies the kinds of cell in each column, and a second reads the values.
local check = require "ife.base.check"
local names = require "ife.data.names"
local native = require "ife.delimited"
local readings = require "ife.data.readings"
local separator = require "ife.data.separator"

local MOST_CELLS = 50000000 -- 800 MB as Lua's values

local SEPARATOR_WORDS =
  { [","] = "commas", [";"] = "semicolons", ["\t"] = "tabs", [" "] = "spaces" }

local SUMMARIES =
  { total = true, sum = true, mean = true, average = true, summe = true, gesamt = true }

local function skip_lines(text, count)
  local position = 1
  for _ = 1, count do
    local _, last = text:find("[\r\n]", position)
    if not last then return { position = #text + 1, line = count + 1 } end
    position = last + (text:sub(last, last + 1) == "\r\n" and 2 or 1)
  end
  return { position = position, line = count + 1 }
end

local function sample_of(context, text, options)
  -- Excel names the separator on a first line such as sep=;
  local declared = text:match('^"?[Ss][Ee][Pp]=([^\r\n])"?[,;\t]*[\r\n]')
  local start = skip_lines(text, math.max(options.skip or 0, declared and 1 or 0))
  local sample, rival = separator.sample(text, start, {
    separator = options.separator or declared, header = options.header, decimal = options.decimal,
  })
  if not sample.records[1] then
    context.fail("it has no rows%s", options.skip and " after the lines that skip leaves out" or "")
  end
  if rival and not options.decimal then
    context.warn('line %d is read as one number, under a single name; if it holds two, give the '
      .. 'option separator = "%s"', sample.head.first.line, rival)
  end
  local head = sample.head
  if head.names and not head.fits and sample.separator == " " then
    context.warn("line %d has %d words for %d columns, so it is read as a title; put quotes round "
      .. "a name that has spaces", head.line, #head.names, sample.width)
    head.names = nil
  end
  return sample
end

local function check_rows(context, tallies, width)
  if tallies.open_quote_line then
    context.fail("line %d opens a quote that is never closed; close it or remove it",
      tallies.open_quote_line)
  end
  local cut = SEPARATOR_WORDS[context.separator] or check.show(context.separator)
  local surplus, short = tallies.surplus_cells, tallies.short_rows
  if surplus then
    context.fail("line %d has %s beyond column %d, the last, when it is cut at %s; put quotes "
      .. "round a cell that holds them, or give the option separator, skip or header", surplus.line,
      check.show(surplus.text), width, cut)
  end
  if short and context.separator == " " then
    context.fail("line %d has fewer than %d cells, and spaces do not show which is missing; write "
      .. "NaN in its place", short.line, width)
  end
  if tallies.rows * width > MOST_CELLS then
    context.fail("it has %d rows of %d cells; the limit is 50 million cells", tallies.rows, width)
  end
end

local function is_unused(column)
  local kind, tally = next(column.tallies)
  return column.name == "" and (not tally or kind == "empty" and not next(column.tallies, kind))
end

local function warn_of_rows(context, tallies, described, settled)
  local short, comment = tallies.short_rows, tallies.doubtful_comments
  if short and not is_unused(described[#described]) then
    context.warn("line %d has fewer than %d cells, so its last are read as missing (%d such in "
      .. "all)", short.line, #described, short.count)
  end
  if comment and settled[1] == "text" then
    context.warn("line %d, %s, is skipped as a comment; if it is a row, put quotes round its "
      .. "first cell", comment.line, check.show(comment.text))
  end
end

local function warn_of_summary(context, labels)
  local last = labels[#labels]
  if last and SUMMARIES[names.folded(last):gsub(":$", "")] then
    context.warn("the last row, %s, is read as data; delete it if it sums up the others",
      check.show(last))
  end
end

-- In a file whose lines end in CR or CR LF, so do the lines inside its cells.
local function unify_line_ends(values)
  for i, value in ipairs(values) do
    if value:find("\r", 1, true) then values[i] = value:gsub("\r\n?", "\n") end
  end
end

---@param context {fail: function, warn: function} each takes a format and its values
---@param text string UTF-8
---@param options table checked
---@return ife.Column[]
return function(context, text, options)
  local sample = sample_of(context, text, options)
  local head, mark = sample.head, sample.separator
  local width = head.names and #head.names or sample.width
  if width > native.MOST_COLUMNS then
    context.fail("it has more than %d columns, which is the limit", native.MOST_COLUMNS)
  end
  local first = head.first or { position = #text + 1, line = 0 }
  context.separator, context.first_line = mark, first.line
  local tallies = native.tally(text, mark, first.position, first.line, width)
  check_rows(context, tallies, width)
  local described = {}
  for k = 1, width do
    described[k] = { name = head.names and head.names[k] or "", number = k, tallies = tallies[k] }
  end
  local settled = readings.settle(context, described, options)
  warn_of_rows(context, tallies, described, settled)

  local lists = native.columns(text, mark, first.position, first.line, settled, tallies.rows)
  if settled[1] == "text" then warn_of_summary(context, lists[1]) end
  local second_line = sample.records[1].next_position
  local has_returns = text:sub(second_line - 2, second_line - 1):find("\r")
  local columns = {}
  for k, column in ipairs(described) do
    if has_returns and settled[k] == "text" then unify_line_ends(lists[k]) end
    if not is_unused(column) then
      columns[#columns + 1] = { name = column.name, values = lists[k],
        is_date = settled[k] == "dmy" or settled[k] == "mdy" }
    end
  end
  if not columns[1] then context.fail("it has no values") end
  return columns
end
