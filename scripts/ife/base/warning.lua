-- Writes warnings to standard error. Repeats from one line of code are shown once and then counted.
local check = require "ife.base.check"

local warning = {}

--- For a lesson to know how much of the screen they have taken.
warning.lines_written = 0

-- Those shown since the last count, in order and by their place and wording.
local shown = {}

-- While `warning.collect` runs, the warnings that it holds back, in order and by their wording.
local held

local function wording(text) return (text:gsub("%-?%d[%d.e+-]*", "")) end

local function write(place, text)
  io.stdout:flush()
  local message = require("ife.base.style").message("strong", "warning:", place .. text) .. "\n"
  io.stderr:write(message)
  warning.lines_written = warning.lines_written + select(2, message:gsub("\n", ""))
end

--- Shows a warning at the user's line, unless that line gave it before, with any other numbers.
---@param text string
function warning.show(text)
  if held and held.thread == coroutine.running() then
    if not held.seen[wording(text)] then table.insert(held.texts, text) end
    held.seen[wording(text)] = true
    return
  end
  local place = check.where()
  local key = place .. wording(text)
  if shown[key] then
    shown[key].repeats = shown[key].repeats + 1
    return
  end
  shown[key] = { place = place, text = text, repeats = 0 }
  shown[#shown + 1] = shown[key]
  write(place, text)
end

--- Calls a function, and returns its warnings in place of showing them. It is for trial solves.
---@param work function
---@param ... any its arguments
---@return string[] warnings
---@return any ... its results
function warning.collect(work, ...)
  local outer, texts = held, {}
  local _ <close> = setmetatable({}, { __close = function() held = outer end })
  -- A coroutine that dies here is not closed, and must not silence the others.
  held = { texts = texts, seen = {}, thread = coroutine.running() }
  return texts, work(...)
end

--- Says how often each warning came again, and starts afresh. For the end of a script or an entry.
function warning.count_repeats()
  local counted = shown
  shown, held = {}, nil
  for _, entry in ipairs(counted) do
    if entry.repeats > 0 then
      local opening = entry.text:match("^" .. ("%S*%s?"):rep(6)):gsub("[%s,;:]+$", "")
      write(entry.place, ('"%s ..." came %d more time%s'):format(opening, entry.repeats,
        entry.repeats == 1 and "" or "s"))
    end
  end
end

return warning
