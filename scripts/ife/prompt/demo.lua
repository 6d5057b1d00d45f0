-- demo(): plays a lesson. Each comment that follows a blank line starts a step: it is the
-- narration, and the code under it is shown and run as if typed at the prompt, where a statement
-- `print(x)` is just `x`.
local lessons = require "ife.help.lessons"
local screen = require "ife.help.screen"
local system = require "ife.system"

local function steps_of(lesson)
  local steps = {}
  for block in (lesson.text:gsub("\n\n%-%-", "\0--") .. "\0"):gmatch("\n*([^\0]*)\0") do
    local narration, code = {}, block:gsub("%s+$", "") .. "\n"
    while code:find("^%-%-") do
      narration[#narration + 1], code = code:match("^%-%- ?(.-)\n(.*)")
    end
    code = ("\n" .. code):gsub("\nprint(%b())%f[\n]", function(arguments)
      return "\n" .. arguments:sub(2, -2)
    end)
    local step = { narration = table.concat(narration, "\n"), code = code:sub(2, -2) }
    if block:find("%S") then steps[#steps + 1] = step end
  end
  return steps
end

-- Shows and runs code one entry at a time.
local function type_in(code, chunkname)
  local entry, text = require "ife.prompt.entry", nil
  for line in code:gmatch("[^\n]+") do
    print(screen.paint("prompt", text and entry.CONTINUATION or entry.PROMPT) .. line)
    text = text and text .. "\n" .. line or line
    if not entry.is_unfinished(text) then
      entry.run(text, chunkname)
      text = nil
    end
  end
end

local function viewer_goes_on(done, total)
  if not (system.is_terminal(io.stdin) and system.is_terminal(io.stdout)) then return true end
  local question = ("[%d/%d] Enter goes on, q stops "):format(done, total)
  io.stdout:write(screen.paint("faint", question)):flush()
  local answer = io.stdin:read("l")
  if not answer then print() end
  return answer and not answer:find("^%s*[qQ]")
end

local function play(lesson)
  local steps = steps_of(lesson)
  print(screen.paint("strong", lesson.title))
  for i, step in ipairs(steps) do
    print("\n" .. screen.paragraphs(step.narration) .. (step.code ~= "" and "\n" or ""))
    type_in(step.code, "=" .. lesson.name)
    if i < #steps and not viewer_goes_on(i, #steps) then break end
  end
end

local function show_list()
  local rows = {}
  for i, lesson in ipairs(lessons.list()) do
    rows[i] = { ("%d  %s"):format(i, lesson.name), lesson.title }
  end
  print(screen.columns(rows) .. "\n")
  print(screen.fill("Play one by its number or name: `demo(1)` at the prompt, or `ife --demo 1`. "
    .. "It leaves its variables for you to play with.", ""))
end

--- The global `demo`.
---@param name? string|integer
return function(name)
  if name == nil then return show_list() end
  play(lessons.find(name))
end
