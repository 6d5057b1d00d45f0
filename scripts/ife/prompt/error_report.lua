-- Error messages that show the user's own lines and none of ours.
local check = require "ife.base.check"
local hint = require "ife.prompt.hint"
local inspect = require "ife.base.inspect"
local source = require "ife.source"
local style = require "ife.base.style"

local error_report = {}

local MOST_FRAMES, MOST_LEVELS, LONGEST_QUOTE = 6, 200, 160

---@class ife.Failure
---@field message string without its place
---@field frames { name: string, line: integer }[] the user's lines, innermost first
---@field traceback? string
local Failure = { __tostring = function(failure) return failure.message end }

local function user_frames()
  local frames = {}
  for level = 2, MOST_LEVELS do
    local frame = debug.getinfo(level, "Sl")
    if not frame then break end
    if frame.currentline > 0 and not frame.source:find("^=%[ife%]") then
      frames[#frames + 1] = { name = frame.short_src, line = frame.currentline }
    end
  end
  return frames
end

local function as_text(problem)
  if type(problem) == "string" then return problem end
  if inspect.metafield(problem, "__tostring") then
    local worked, text = pcall(tostring, problem)
    if worked then return text end
  end
  return "error raised with " .. check.show(problem)
end

-- The frames from the one that a message names: error(text, 2) skips some, and a syntax error's
-- place is none of them.
local function frames_from(frames, name, line)
  for i, frame in ipairs(frames) do
    if frame.name == name and frame.line == line then return { table.unpack(frames, i) } end
  end
  return { { name = name, line = line }, table.unpack(frames) }
end

--- Makes a failure of an error's value. As a message handler, it notes the user's lines too.
---@param problem any
---@return ife.Failure
function error_report.describe(problem)
  local message, frames = as_text(problem):gsub("%[ife%] [%w_/]+%.lua:%d+: ", ""), user_frames()
  local name, line, rest = message:match("^([^\n]-):(%d+): (.*)$")
  line = math.tointeger(tonumber(line))
  if line and source.line(name, line) then
    message, frames = rest, frames_from(frames, name, line)
  end
  local traceback = os.getenv("IFE_TRACEBACK") and debug.traceback(as_text(problem), 2)
  message = hint.improved(message, frames[1] and source.line(frames[1].name, frames[1].line) or "")
  return setmetatable({ message = message, frames = frames, traceback = traceback }, Failure)
end

local function quote(frame)
  local line = (source.line(frame.name, frame.line) or ""):match("^%s*(.*)")
  if #line > LONGEST_QUOTE then
    line = line:sub(1, LONGEST_QUOTE):gsub("[\xC0-\xFF][\x80-\xBF]*$", "") .. " ..."
  end
  return (line:gsub("%c", " "))
end

-- Each place once, as recursion repeats them.
local function distinct(frames, hidden)
  local kept, seen = {}, {}
  for _, frame in ipairs(frames) do
    local place = ("%s:%d"):format(frame.name, frame.line)
    if not seen[place] and #kept < MOST_FRAMES then
      kept[#kept + 1], seen[place] = { place = place, text = quote(frame) }, true
    end
  end
  if #kept == 1 and frames[1].name == hidden then return {} end
  return kept
end

--- The lines that tell of a failure: the message, then the user's lines that led to it.
---@param outcome "error"|"interrupted"
---@param failure ife.Failure|string|nil a string where Lua had no memory to do better
---@param hidden? string a chunk of one line that is still on the screen, and needs no quoting
---@return string[]
function error_report.lines(outcome, failure, hidden)
  if debug.getmetatable(failure) ~= Failure then
    failure = { message = as_text(failure), frames = {} }
  end
  local lines = { outcome == "interrupted" and outcome or failure.message }
  for i, frame in ipairs(distinct(failure.frames, hidden)) do
    if i == 1 then lines[1] = frame.place .. ": " .. lines[1] end
    if i > 1 or frame.text ~= "" then
      lines[#lines + 1] = (i == 1 and "    " or "  from " .. frame.place .. ":  ") .. frame.text
    end
  end
  lines[#lines + 1] = failure.traceback
  return lines
end

--- Writes those lines to standard error.
---@param label string what goes first, such as "ife"
---@param outcome "error"|"interrupted"
---@param failure ife.Failure|string|nil
---@param hidden? string
function error_report.write(label, outcome, failure, hidden)
  local lines = error_report.lines(outcome, failure, hidden)
  lines[1] = style.message("error", label .. ":", lines[1]) -- Quoted code keeps its lines.
  io.stdout:flush()
  io.stderr:write(table.concat(lines, "\n"), "\n")
end

return error_report
