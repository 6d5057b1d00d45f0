-- Lays help and lessons out for the terminal.
local style = require "ife.base.style"

local screen = {}

local WIDTH = 79

local function width_of(text)
  text = text:gsub("`", "")
  return utf8.len(text) or #text
end

--- `text`, coloured for standard output.
---@param role string see style.paint
---@param text string
---@return string
function screen.paint(role, text) return style.paint(io.stdout, role, text) end

-- Code in backquotes stays on one line.
local function words_of(paragraph)
  local words = {}
  paragraph = paragraph:gsub("`[^`]*`", function(code) return (code:gsub("%s+", "\0")) end)
  for word in paragraph:gmatch("%S+") do words[#words + 1] = word:gsub("\0", " ") end
  return words
end

--- A paragraph, filled to the width, with its `code` coloured.
---@param paragraph string
---@param first string what its first line starts with; the others are indented as far
---@return string
function screen.fill(paragraph, first)
  local indent = (" "):rep(width_of(first))
  local lines = { first }
  for i, word in ipairs(words_of(paragraph)) do
    if i > 1 and width_of(lines[#lines]) + 1 + width_of(word) > WIDTH then
      lines[#lines + 1] = indent .. word
    else
      lines[#lines] = lines[#lines] .. (i > 1 and " " or "") .. word
    end
  end
  return (table.concat(lines, "\n"):gsub("`([^`]*)`", function(code)
    return screen.paint("code", code)
  end))
end

--- Paragraphs, filled. One whose lines are indented by four spaces stays as it is.
---@param text string
---@return string
function screen.paragraphs(text)
  local blocks = {}
  for block in (text:gsub("%s+$", "") .. "\n\n"):gmatch("(.-)\n\n+") do
    blocks[#blocks + 1] = block:find("^    ") and block or screen.fill(block, "")
  end
  return table.concat(blocks, "\n\n")
end

--- Pairs of a name and its meaning, in two columns.
---@param rows string[][]
---@return string
function screen.columns(rows)
  local widest, lines = 0, {}
  for _, row in ipairs(rows) do widest = math.max(widest, width_of(row[1])) end
  for i, row in ipairs(rows) do
    local gap = (" "):rep(widest - width_of(row[1]) + 2)
    lines[i] = screen.fill(row[2], "  `" .. row[1] .. "`" .. gap)
  end
  return table.concat(lines, "\n")
end

return screen
