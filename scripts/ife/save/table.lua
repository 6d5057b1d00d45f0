-- A table of data as a sheet, and as a report to read.
local display = require "ife.data.display"

local tables = {}

---@param state ife.TableState
---@return Sheet
function tables.sheet(state)
  return { kind = "table", title = state.title, columns = state.columns, facts = {},
    is_users_data = true }
end

---@param state ife.TableState
---@param digits integer significant
---@return Report
function tables.report(state, digits)
  local report = { title = state.title or "", headings = {}, rows = {}, footer = {}, notes = {},
    is_users_data = true }
  for i = 1, state.count do report.rows[i] = {} end
  for k, column in ipairs(state.columns) do
    local format, is_text = display.formatter(column, digits, ""), true
    for i, value in ipairs(column.values) do
      report.rows[i][k] = format(value)
      is_text = is_text and type(value) == "string"
    end
    report.headings[k] = { text = column.name, is_flush_left = is_text }
  end
  return report
end

return tables
