-- The help topics as Markdown. scripts/reference writes this to docs/reference.md.
local catalog = require "ife.help.catalog"

local reference = {}

local PREAMBLE = [[
# Reference

This is the text of `help`. To change it, edit `scripts/ife/help/topics` and run
`scripts/reference`. The examples are written for the prompt, where an expression prints itself;
in a script, wrap it in `print(...)`.]]

local function trimmed(text) return (text:gsub("%s+$", "")) end

local function fenced(code) return "```lua\n" .. trimmed(code) .. "\n```" end

local function markdown_table(heads, rows)
  local lines = { "| " .. table.concat(heads, " | ") .. " |", ("|---"):rep(#heads) .. "|" }
  for _, row in ipairs(rows) do
    local cells = { "`" .. row[1] .. "`" }
    for i = 2, #heads do cells[i] = row[i]:gsub("%s+", " "):gsub("|", "\\|") end
    lines[#lines + 1] = "| " .. table.concat(cells, " | ") .. " |"
  end
  return table.concat(lines, "\n")
end

local function add_topic(add, topic)
  add("### `" .. topic.name .. "`")
  add(topic.usage and "    " .. table.concat(topic.usage, "\n    "))
  add(trimmed(topic.summary .. ".\n" .. (topic.text or "")))
  add(topic.terms and markdown_table({ topic.terms.title, "Meaning" }, topic.terms))
  add(topic.options and markdown_table({ "Option", "Default", "Meaning" }, topic.options))
  add(fenced((topic.setup or "") .. topic.example))
end

--- The whole of docs/reference.md.
---@return string
function reference.markdown()
  local parts, contents = {}, {}
  local function add(part) parts[#parts + 1] = part end
  for i, chapter in ipairs(catalog.chapters) do
    local anchor = chapter.title:lower():gsub("[^%w ]", ""):gsub(" ", "-")
    contents[i] = ("[%s](#%s)"):format(chapter.title, anchor)
    add("## " .. chapter.title)
    for _, topic in ipairs(chapter) do add_topic(add, topic) end
  end
  return table.concat({ PREAMBLE, table.concat(contents, " ·\n"), table.unpack(parts) }, "\n\n")
    .. "\n"
end

return reference
