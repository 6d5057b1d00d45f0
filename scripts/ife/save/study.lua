-- A convergence study as a sheet of data, and as a report to read.
local norms = require "ife.figure.norms"

local tables = {}

local MESH = { "n", "h", "degree" }
local HEADINGS = { n = { text = "n", tex = "$n$" }, degree = { text = "degree", tex = "$p$" } }
local FLOOR_NOTE = "† At round-off, and left out of any fit."

local function floor_names(study, row)
  local names = {}
  for _, norm in ipairs(study.norms) do
    if row.floor[norm] then names[#names + 1] = norm end
  end
  return table.concat(names, " ")
end

local function by_norm(study, values)
  local members = {}
  for k, norm in ipairs(study.norms) do members[k] = { norm, values[norm] } end
  return members
end

---@param study table
---@return Sheet
function tables.sheet(study)
  local columns = {}
  local function add(name, value_of)
    local values = {}
    for i, row in ipairs(study.rows) do
      if value_of then values[i] = value_of(study, row) else values[i] = row[name] end
    end
    columns[#columns + 1] = { name = name, values = values }
  end
  for _, name in ipairs(MESH) do add(name) end
  for _, norm in ipairs(study.norms) do add(norm) end
  add("at_round_off", floor_names)
  return { kind = "study", title = study.title, columns = columns, facts = {
    { "varies", study.varies }, { "norms", study.norms }, { "rates", by_norm(study, study.rates) },
    { "predicted", by_norm(study, study.predicted) }, { "notes", study.notes },
  } }
end

-- A row of rates, or nil if there is none to show.
local function rate_row(study, name, rates, format)
  local row = { name }
  for k, norm in ipairs(study.norms) do
    row[k + 1] = rates[norm] and format:format(rates[norm]) or ""
  end
  return table.concat(row) ~= name and row or nil
end

---@param study table
---@param digits integer significant, in each error
---@return Report
function tables.report(study, digits)
  local report = { title = study.title, headings = { HEADINGS[study.varies] }, rows = {},
    footer = {}, notes = {} }
  for k, norm in ipairs(study.norms) do report.headings[k + 1] = norms[norm] end
  local format = "%." .. digits - 1 .. "e%s"
  for i, row in ipairs(study.rows) do
    report.rows[i] = { ("%d"):format(row[study.varies]) }
    for k, norm in ipairs(study.norms) do
      local mark = row.floor[norm] and "†" or ""
      report.rows[i][k + 1] = format:format(row[norm], mark)
      if mark ~= "" then report.notes[1] = FLOOR_NOTE end
    end
  end
  report.footer[1] = rate_row(study, "rate", study.rates, "%.2f")
  report.footer[#report.footer + 1] = rate_row(study, "theory", study.predicted, "%g")
  table.move(study.notes, 1, #study.notes, #report.notes + 1, report.notes)
  return report
end

return tables
