-- Settles how each column is read, from the kinds of all its cells. What a column leaves open, the
-- other columns may settle. What they too leave open is refused.
local check = require "ife.base.check"
local names = require "ife.data.names"

local readings = {}

---@class ife.Tally the cells of one kind in a column
---@field count integer
---@field line integer of the first
---@field text string of the first

local FAMILIES = {
  { name = "number", "number", "point", "comma", "point_or_thousands", "comma_or_thousands" },
  { name = "date", "date", "dmy", "mdy", "dmy_or_mdy" },
  { name = "time", "time" },
}

local READING_OF_MARK = { ["."] = "point", [","] = "comma" }
local RIVAL = { point = "comma", comma = "point", dmy = "mdy", mdy = "dmy" }
local WORDS = {
  point = "a decimal point", comma = "a decimal comma", dmy = "the day first",
  mdy = "the month first",
}

-- Under these headings, a number among texts is a text too.
local LABELS = { name = true, layer_name = true, title = true, label = true, id = true,
  note = true, notes = true, comment = true }

local function count_of(tally) return tally and tally.count or 0 end

local function about_cell(column, tally)
  local name = column.name ~= "" and (" (%s)"):format(check.show(column.name)) or ""
  return ("line %d, column %d%s: %s")
    :format(tally.line, column.number, name, check.show(tally.text))
end

local function refuse_cell(context, column, tally, format, ...)
  context.fail("%s %s", about_cell(column, tally), format:format(...))
end

-- The family that most of a column's cells belong to, or nil for a column of text.
local function family_of(column)
  local best, most = FAMILIES[1], 0
  for _, family in ipairs(FAMILIES) do
    local count = 0
    for _, kind in ipairs(family) do count = count + count_of(column.tallies[kind]) end
    if count > most then best, most = family, count end
  end
  local texts = count_of(column.tallies.text)
  if texts > most or texts > 0 and LABELS[names.folded(column.name)] then return nil end
  if most == 0 and column.tallies.guarded and not column.tallies.missing then return nil end
  return best
end

local function refuse_strays(context, column, family)
  local stray = column.tallies.text
  for _, other in ipairs(FAMILIES) do
    for _, kind in ipairs(other ~= family and other or {}) do
      local tally = column.tallies[kind]
      if tally and (not stray or tally.line < stray.line) then stray = tally end
    end
  end
  if not stray then return end
  local hint = stray.line == context.first_line
    and ". If the line is no row of data, use the option skip or header" or ""
  refuse_cell(context, column, stray, "is not a %s, unlike the rest of its column; correct it, "
    .. "empty it, or put ' before it to keep it as text%s", family.name, hint)
end

local function refuse_mixed_percentages(context, column)
  local with, without = column.tallies.with_percent, column.tallies.without_percent
  if not (with and without) then return end
  local is_rarer = with.count <= without.count
  refuse_cell(context, column, is_rarer and with or without, "has %s percent sign, unlike line %d; "
    .. "write all of the column in one way", is_rarer and "a" or "no",
    (is_rarer and without or with).line)
end

-- Which of two rival readings a column's cells prove, if either. `chosen` is the user's.
local function proven(context, column, reading, chosen)
  local tallies = column.tallies
  if chosen then
    local wrong = tallies[RIVAL[chosen]]
    if wrong then
      refuse_cell(context, column, wrong, "cannot be read with %s; correct it, or change the "
        .. "option %s", WORDS[chosen], reading == "point" and "decimal" or "dates")
    end
    return chosen
  end
  if count_of(tallies[RIVAL[reading]]) > count_of(tallies[reading]) then
    reading = RIVAL[reading]
  end
  local wrong = tallies[RIVAL[reading]]
  if wrong then
    refuse_cell(context, column, wrong, "needs %s, but %s on line %d needs %s; write all of the "
      .. "column in one way", WORDS[RIVAL[reading]], check.show(tallies[reading].text),
      tallies[reading].line, WORDS[reading])
  end
  return tallies[reading] and reading
end

-- The one of two rival readings that other columns have, unless they have both.
local function agreed(found, reading)
  if found[reading] == found[RIVAL[reading]] then return nil end
  return found[reading] and reading or RIVAL[reading]
end

local DECIMAL_ADVICE = 'give the option decimal = "." or decimal = ","'

local function settle_decimal(context, column, found)
  local reading = agreed(found, "point")
  if reading then return reading end
  local comma, point = column.tallies.comma_or_thousands, column.tallies.point_or_thousands
  -- Programs that write decimal commas separate cells with semicolons, or sometimes with tabs.
  local open = comma or context.separator == ";" and point
  if open then
    refuse_cell(context, column, open, "could have a decimal mark or a thousands separator; %s",
      DECIMAL_ADVICE)
  end
  if point and context.separator == "\t" then
    context.warn("%s is read with a decimal point, but it could have a thousands separator; %s",
      about_cell(column, point), DECIMAL_ADVICE)
  end
  return "point"
end

local function settle_order(context, column, found)
  local open = column.tallies.dmy_or_mdy
  local reading = agreed(found, "dmy")
  if reading then return reading end
  -- Where dates are written as 01.02.2026, the day comes first.
  if not open or open.text:find("^%d+%. ?%d+%. ?%d%d%d%d") then return "dmy" end
  refuse_cell(context, column, open, 'could have the day or the month first; give the option '
    .. 'dates = "dmy" or dates = "mdy"')
end

-- Cells such as (2.5) or 12 mm may be meant as numbers.
local function warn_of_numbers_as_text(context, column)
  local first = column.tallies.text
  if not first or LABELS[names.folded(column.name)] or not first.text:find("^%p?%d") then return end
  context.warn("%s is no number or date, so the whole column is read as text",
    about_cell(column, first))
end

local function own_reading(context, column, family, options)
  if not family then
    warn_of_numbers_as_text(context, column)
    return "text"
  end
  refuse_strays(context, column, family)
  if family.name == "time" then return "time" end
  if family.name == "date" then return proven(context, column, "dmy", options.dates) end
  refuse_mixed_percentages(context, column)
  return proven(context, column, "point", READING_OF_MARK[options.decimal])
end

--- The reading of each column, as ife.delimited takes them.
---@param context {fail: function, warn: function, separator: string, first_line: integer}
---@param columns {name: string, number: integer, tallies: table<string, ife.Tally>}[]
---@param options {decimal: string?, dates: string?}
---@return string[]
function readings.settle(context, columns, options)
  local settled, families, found = {}, {}, {}
  for k, column in ipairs(columns) do
    families[k] = family_of(column)
    settled[k] = own_reading(context, column, families[k], options)
    if settled[k] then found[settled[k]] = true end
  end
  for k, column in ipairs(columns) do
    if not settled[k] then
      local settle = families[k].name == "date" and settle_order or settle_decimal
      settled[k] = settle(context, column, found)
    end
  end
  return settled
end

return readings
