-- A report as Markdown, with the pipe table that GitHub and Pandoc read.
local glyphs = require "ife.figure.glyphs"

local function escaped(text)
  return (glyphs.printable(text):match("^%s*(.-)%s*$"):gsub("[\\`*_{}%[%]<>|~&#$^@!]", "\\%0"))
end

local function escaped_cells(row)
  local cells = {}
  for k, cell in ipairs(row) do cells[k] = escaped(cell) end
  return cells
end

local function row_line(cells, widths, headings)
  local padded = {}
  for k, cell in ipairs(cells) do
    local gap = (" "):rep(widths[k] - utf8.len(cell))
    padded[k] = headings[k].is_flush_left and cell .. gap or gap .. cell
  end
  return "| " .. table.concat(padded, " | ") .. " |\n"
end

---@param report Report
---@param put fun(text: string)
return function(report, put)
  local rows, widths, rule = { {} }, {}, {}
  for k, heading in ipairs(report.headings) do rows[1][k] = escaped(heading.text) end
  for i, row in ipairs(report.rows) do
    rows[i + 1] = report.is_users_data and escaped_cells(row) or row
  end
  table.move(report.footer, 1, #report.footer, #rows + 1, rows)
  for k = 1, #report.headings do
    widths[k] = 4
    for _, row in ipairs(rows) do widths[k] = math.max(widths[k], utf8.len(row[k])) end
    local dashes = ("-"):rep(widths[k] - 1)
    rule[k] = report.headings[k].is_flush_left and ":" .. dashes or dashes .. ":"
  end
  table.insert(rows, 2, rule)

  local title = escaped(report.title)
  if title ~= "" then put(("**%s**\n\n"):format(title)) end
  for _, row in ipairs(rows) do put(row_line(row, widths, report.headings)) end
  for _, note in ipairs(report.notes) do put(("\n%s\n"):format(escaped(note))) end
  put(("\n<!-- Every digit, as CSV:\n%s-->\n"):format(report.exact))
end
