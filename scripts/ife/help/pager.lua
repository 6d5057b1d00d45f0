-- Shows long text a screenful at a time. What was shown stays on the terminal, to be copied.
local columns = require "ife.base.columns"
local style = require "ife.base.style"
local system = require "ife.system"
local window = require "ife.window"

local pager = {}

--- Whether a person is at the prompt. A script never waits for a key.
pager.is_on = false

local STOP = { q = true, Q = true, ["\4"] = true, ["\27"] = true }
local GO_ON = {
  [" "] = "page", ["\27[6~"] = "page", ["\r"] = "line", ["\n"] = "line", ["\27[B"] = "line",
}

--- Whether there is someone to press a key.
---@return boolean
function pager.can_wait() return system.is_terminal(io.stdin) and system.is_terminal(io.stdout) end

--- Shows a question until a key answers it.
---@param question string
---@return "page"|"line"|nil how far to go on; nil to stop
function pager.wait(question)
  io.stdout:flush()
  while true do
    local key = require("ife.editor").read_key(style.paint_prompt(io.stdout, "faint", question))
    if not key or STOP[key] then return nil end
    if GO_ON[key] then return GO_ON[key] end
  end
end

--- How many rows a text takes on a terminal of this width.
---@param text string
---@param width integer
---@return integer
function pager.rows_of(text, width)
  local rows = 0
  for line in (text:gsub("\27%[[%d;]*m", "") .. "\n"):gmatch("(.-)\n") do
    rows = rows + math.max(1, math.ceil(columns.width(line) / width))
  end
  return rows
end

--- Prints a text. At the prompt, it waits for a key after each screenful.
---@param text string
function pager.show(text)
  local width, height = window.size()
  if not (pager.is_on and height and pager.can_wait() and os.getenv("TERM") ~= "dumb") then
    return print(text)
  end
  local page = height - 1 -- The last row is for the question.
  local total, shown, room = pager.rows_of(text, width), 0, page
  for line in (text .. "\n"):gmatch("(.-)\n") do
    local rows = pager.rows_of(line, width)
    if rows > room then
      local step = pager.wait(("[%d%%] Space shows more, Enter one line, q stops ")
        :format(100 * shown // total))
      if not step then return end
      room = step == "page" and page or rows
    end
    print(line)
    shown, room = shown + rows, room - rows
  end
end

return pager
