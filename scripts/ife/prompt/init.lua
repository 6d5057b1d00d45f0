-- The prompt: reads entries, runs them and shows what they give.
local editor = require "ife.editor"
local entry = require "ife.prompt.entry"
local history = require "ife.prompt.history"
local error_report = require "ife.prompt.error_report"
local pager = require "ife.help.pager"
local source = require "ife.source"
local style = require "ife.base.style"
local system = require "ife.system"

local prompt = {}

local BANNER = [[
ife %s: immersed finite elements for 1-D interface problems
Type %s for a guided tour, %s for the manual, Ctrl-D to leave.

]]

local LEAVE = { exit = true, quit = true }
local MOST_MISHAPS = 10

-- The stream that editing shows on, or nil off a terminal.
local function find_screen()
  if not system.is_terminal(io.stdin) then return nil end
  return system.is_terminal(io.stdout) and io.stdout or system.is_terminal(io.stderr) and io.stderr
end

-- Returns the next line or paste, or nil and "end" or "interrupted".
local function read_more(session, so_far)
  if session.screen then
    local text = so_far == "" and entry.PROMPT or entry.CONTINUATION
    return editor.read(style.paint_prompt(session.screen, "prompt", text), function(typed)
      return require("ife.prompt.complete").at(so_far .. typed)
    end)
  end
  local line
  local outcome = session.host.guard(function() line = io.stdin:read("l") end, tostring)
  if outcome == "error" then error("cannot read standard input", 0) end
  if outcome == "interrupted" then return nil, outcome end
  return line and line:gsub("\r$", ""):gsub("^\u{FEFF}", ""), "end"
end

-- Reads until the text is whole, or can't become so. Returns nil and why if there is none.
local function read_entry(session)
  local so_far = ""
  while true do
    local line, reason = read_more(session, so_far)
    if not line and (so_far == "" or reason == "interrupted") then return nil, reason end
    if not line then return so_far end
    local text = entry.joined(so_far, line)
    if not entry.is_unfinished(text) then return text end
    so_far = text .. "\n"
  end
end

local function remember(session, text)
  if not session.screen or text == session.last or not text:find("%S") then return end
  session.last = text
  editor.remember(text)
  history.append(text)
end

local function evaluate(session, text)
  session.count = session.count + 1
  local chunkname = ("=prompt[%d]"):format(session.count)
  local host = session.host
  local function run() entry.run(text, chunkname) end
  local outcome, failure = host.guard(run, error_report.describe)
  local hidden = session.screen and not text:find("\n%s*%S") and source.short_name(chunkname) or nil
  if outcome == "interrupted" and session.screen then session.screen:write("\n") end -- after ^C
  if outcome ~= "ok" then error_report.write("error", outcome, failure, hidden) end
  return outcome
end

local function asks_to_leave(text)
  local word = text:match("^%s*(%a+)%s*$") or text:match("^%s*(%a+)%(%)%s*$")
  return LEAVE[word] and rawget(_G, word) == nil
end

-- Reads and runs one entry. Returns how that went, or "end".
local function step(session)
  local text, reason = read_entry(session)
  if not text then return reason end
  if asks_to_leave(text) then return "end" end
  remember(session, entry.without_prompts(text))
  return evaluate(session, text)
end

-- Our own work can run out of memory too. If it fails every time, the user has broken something
-- that it needs, such as the string library.
local function protected_step(session)
  local survived, outcome = pcall(step, session)
  session.mishaps = survived and 0 or session.mishaps + 1
  if survived then return outcome end
  if session.mishaps > MOST_MISHAPS then error(outcome, 0) end
  pcall(error_report.write, "error", "error", outcome)
  return "error"
end

local function greet(session, banner)
  for _, text in ipairs(history.load()) do
    editor.remember(text)
    session.last = text
  end
  if not banner then return end
  local function code(text) return style.paint(session.screen, "code", text) end
  session.screen:write(BANNER:format(session.host.version, code("demo()"), code("help()")))
end

--- Runs the prompt until the input ends. Off a terminal, any error makes the whole a failure.
---@param host ife.Host
---@param banner boolean
---@return "ok"|"error"|"interrupted"
function prompt.run(host, banner)
  local session = { host = host, screen = find_screen(), count = 0, mishaps = 0 }
  local verdict = "ok"
  pager.is_on = true
  if session.screen then greet(session, banner) end
  while true do
    local outcome = protected_step(session)
    if outcome == "end" then return verdict end
    if not session.screen and outcome ~= "ok" then verdict = outcome end
    if verdict == "interrupted" then return verdict end
  end
end

return prompt
