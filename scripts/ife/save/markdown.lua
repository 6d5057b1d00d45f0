-- A report as Markdown, with the pipe table that GitHub and Pandoc read.
local glyphs = require "ife.figure.glyphs"

local function escaped(text)
  return (glyphs.printable(text):match("^%s*(.-)%s*$"):gsub("[\\`*_{}%[%]<>|~&#$^@!]", "\\%0"))
end

local function row_line(cells, widths)
  local padded = {}
  for k, cell in ipairs(cells) do padded[k] = (" "):rep(widths[k] - utf8.len(cell)) .. cell end
  return "| " .. table.concat(padded, " | ") .. " |\n"
end

---@param report Report
---@param put fun(text: string)
return function(report, put)
  local rows, widths, rule = { {} }, {}, {}
  for k, heading in ipairs(report.headings) do rows[1][k] = escaped(heading.text) end
  table.move(report.rows, 1, #report.rows, 2, rows)
  table.move(report.footer, 1, #report.footer, #rows + 1, rows)
  for k = 1, #report.headings do
    widths[k] = 4
    for _, row in ipairs(rows) do widths[k] = math.max(widths[k], utf8.len(row[k])) end
    rule[k] = ("-"):rep(widths[k] - 1) .. ":"
  end
  table.insert(rows, 2, rule)

  local title = escaped(report.title)
  if title ~= "" then put(("**%s**\n\n"):format(title)) end
  for _, row in ipairs(rows) do put(row_line(row, widths)) end
  for _, note in ipairs(report.notes) do put(("\n%s\n"):format(escaped(note))) end
  put(("\n<!-- Every digit, as CSV:\n%s-->\n"):format(report.exact))
end
