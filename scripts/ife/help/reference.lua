-- The help topics as Markdown. scripts/reference writes this to docs/reference.md.
local catalog = require "ife.help.catalog"

local reference = {}

local PREAMBLE = [[
# Reference

This page lists every function and option, and has the same text as `help` at the prompt. A name
such as `?layer` refers to another entry.

The examples are written for the prompt, which prints the value of an expression. In a script, pass
the expression to `print`. Where a chapter's examples need a problem or a result, the chapter starts
by defining it.]]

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

-- The statements that a chapter's examples assume, each given once.
local function chapter_setup(chapter)
  local statements, seen = {}, {}
  for _, topic in ipairs(chapter) do
    -- A statement goes on over the indented lines that follow it.
    for statement in (topic.setup or ""):gsub("\n(%S)", "\n\0%1"):gmatch("[^\0]+") do
      if not seen[statement] then statements[#statements + 1] = statement end
      seen[statement] = true
    end
  end
  return table.concat(statements)
end

local function add_topic(add, topic)
  add("### `" .. topic.name .. "`")
  add(topic.usage and "    " .. table.concat(topic.usage, "\n    "))
  add(trimmed(topic.summary .. ".\n" .. (topic.text or "")))
  add(topic.terms and markdown_table({ topic.terms.title, "Meaning" }, topic.terms))
  add(topic.options and markdown_table({ "Option", "Default", "Meaning" }, topic.options))
  add(fenced(topic.example))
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
    local setup = chapter_setup(chapter)
    add(setup ~= "" and "The examples in this chapter assume:\n\n" .. fenced(setup) or nil)
    for _, topic in ipairs(chapter) do add_topic(add, topic) end
  end
  return table.concat({ PREAMBLE, table.concat(contents, " ·\n"), table.unpack(parts) }, "\n\n")
    .. "\n"
end

return reference
