-- How the prompt and its messages look on a terminal: their few colours, and where lines break.
local system = require "ife.system"
local window = require "ife.window"

local style = {}

--- The value of --color.
---@type "auto"|"always"|"never"
style.mode = "auto"

local CODES = { strong = "1", faint = "2", error = "1;31", prompt = "1;32", code = "36" }

--- Whether what is written to `stream` may be coloured.
---@param stream file*
---@return boolean
function style.enabled(stream)
  if style.mode ~= "auto" then return style.mode == "always" end
  return (os.getenv("NO_COLOR") or "") == "" and (os.getenv("TERM") or "dumb") ~= "dumb"
    and system.is_terminal(stream)
end

--- `text`, coloured for its role if `stream` takes colour.
---@param stream file*
---@param role "strong"|"faint"|"error"|"prompt"|"code"
---@param text string
---@return string
function style.paint(stream, role, text)
  if not style.enabled(stream) then return text end
  return "\27[" .. CODES[role] .. "m" .. text .. "\27[0m"
end

--- The same for a prompt, in which Readline must be told which bytes take no room.
---@param stream file*
---@param role string
---@param text string
---@return string
function style.paint_prompt(stream, role, text)
  return (style.paint(stream, role, text):gsub("\27.-m", "\1%0\2"))
end

local function width_of(text) return utf8.len(text) or #text end

-- A word that is wider than the terminal stays whole, so that a path can be copied.
local function wrapped(line, width)
  local rows = { line:match("^ *") }
  local indent = rows[1] .. "  "
  for gap, word in line:gmatch("( *)([^ ]+)", #rows[1] + 1) do
    if gap ~= "" and width_of(rows[#rows] .. gap .. word) > width then
      rows[#rows + 1] = indent .. word
    else
      rows[#rows] = rows[#rows] .. gap .. word
    end
  end
  return table.concat(rows, "\n")
end

--- A message for standard error, after its label. On a terminal, its lines break between words.
---@param role "strong"|"error" of the label
---@param label string one word
---@param text string
---@return string
function style.message(role, label, text)
  local width = window.size(io.stderr)
  text = label .. " " .. text
  if width then text = text:gsub("[^\n]+", function(line) return wrapped(line, width - 1) end) end
  return style.paint(io.stderr, role, label) .. text:sub(#label + 1)
end

return style
