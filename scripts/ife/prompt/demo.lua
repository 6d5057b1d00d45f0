-- demo(): plays a lesson. Each comment that follows a blank line starts a step: it is the
-- narration, and the code under it is shown and run as if typed at the prompt, where a statement
-- `print(x)` is just `x`.
local entry = require "ife.prompt.entry"
local figure = require "ife.figure"
local figure_screen = require "ife.figure.screen"
local lessons = require "ife.help.lessons"
local pager = require "ife.help.pager"
local pretty = require "ife.prompt.pretty"
local screen = require "ife.help.screen"
local variables = require "ife.prompt.variables"
local warning = require "ife.base.warning"

local ROWS_AN_ENTRY = 2 -- kept free under a figure for each later entry of its step, and its value
local FIGURE_MARGIN = 2 -- rows of its window that a figure leaves free
local LEAST_FIGURE = 11 -- rows; with fewer left, a figure gets a screen of its own

-- What earlier lessons left in their variables, which nobody will miss.
local left_by_lessons = setmetatable({}, { __mode = "v" })

local function entries_of(code)
  local entries, text = {}, nil
  for line in code:gmatch("[^\n]+") do
    text = text and text .. "\n" .. line or line
    if not entry.is_unfinished(text) then entries[#entries + 1], text = text, nil end
  end
  return entries
end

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
    local step = { narration = table.concat(narration, "\n"), entries = entries_of(code) }
    if block:find("%S") then steps[#steps + 1] = step end
  end
  return steps
end

local function as_typed(text)
  local continuation = "\n" .. screen.paint("prompt", entry.CONTINUATION)
  return screen.paint("prompt", entry.PROMPT) .. text:gsub("\n", continuation)
end

-- Shows and runs a step, with each figure made to fit under the narration. Returns false if the
-- viewer stops it.
local function play_step(step, chunkname, goes_on)
  local window, said, top, is_stopped = figure_screen.window(), 0, 0, false
  local function rows_written() return said + warning.lines_written end
  local function say(text)
    print(text)
    said = said + pager.rows_of(text, window.columns)
  end
  local function narrate()
    print()
    top = rows_written()
    say(screen.paragraphs(step.narration) .. (step.entries[1] and "\n" or ""))
  end
  local function room_at(i)
    local kept = 1 + ROWS_AN_ENTRY * (#step.entries - i) -- The last row is for the question.
    return figure_screen.window().rows - (rows_written() - top) - kept
  end
  local function fitted(model, i)
    if i > 1 and room_at(i) < LEAST_FIGURE then
      is_stopped = not goes_on()
      if is_stopped then return nil end
      narrate()
      say(as_typed(step.entries[i]))
    end
    window.rows = room_at(i) + FIGURE_MARGIN
    return figure_screen.render(model, window)
  end
  narrate()
  for i, text in ipairs(step.entries) do
    say(as_typed(text))
    entry.run(text, chunkname, function(...)
      local model = pager.can_wait() and select("#", ...) == 1 and figure.model(...)
      local shown = model and fitted(model, i)
      if not is_stopped then say(shown or pretty.values(...)) end
    end)
    if is_stopped then return false end
  end
  return true
end

local function tell_of_replaced(before)
  local names, after = {}, variables.own()
  for name, value in pairs(after) do
    local old = before[name]
    local is_same = rawequal(value, old) or type(old) == "number" and old ~= old and value ~= value
    if not is_same and name ~= "ans" then
      if old ~= nil and not rawequal(old, left_by_lessons[name]) then names[#names + 1] = name end
      left_by_lessons[name] = value
    end
  end
  if not names[1] then return end
  table.sort(names)
  local list = table.concat(names, "`, `"):gsub(", ([^,]*)$", " and %1")
  print("\n" .. screen.fill(("The lesson replaced your variable%s `%s`."):format(
    names[2] and "s" or "", list), ""))
end

local function play(lesson)
  local steps, before = steps_of(lesson), variables.own()
  local _ <close> = setmetatable({}, { __close = function() tell_of_replaced(before) end })
  print(screen.paint("strong", lesson.title))
  for i, step in ipairs(steps) do
    local function goes_on()
      local question = ("[%d/%d] Enter goes on, q stops "):format(i, #steps)
      return not pager.can_wait() or pager.wait(question)
    end
    if not play_step(step, "=" .. lesson.name, goes_on) then break end
    if i < #steps and not goes_on() then break end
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
