-- Adds advice to Lua's own error messages, which assume that the reader knows Lua.
local check = require "ife.base.check"
local habits = require "ife.source.habits"
local inspect = require "ife.base.inspect"

local hint = {}

local IN_QUOTES = '; a formula in x goes in quotes, as in f = "sin(x)"'

local BY_MESSAGE = {
  ["^attempt to call a ife%.history value"] = "; h[k](x) is u at x and at the time h.times[k]",
  ["^bad argument #1 to '%w+' %(number expected, got nil%)$"] = IN_QUOTES,
}

-- Short names are all near each other, so a suggestion must at least start the same way.
local function suggestion(word, names)
  local alike = {}
  for _, name in ipairs(names) do
    if name:sub(1, 1):lower() == word:sub(1, 1):lower() then alike[#alike + 1] = name end
  end
  table.sort(alike)
  local near = #word > 2 and check.nearest(word, alike)
  return near and near ~= word and ("; did you mean %s?"):format(near) or ""
end

local CLEAR = "; Ctrl-L clears the screen"
local SAVE = "; at the prompt, save work.lua saves your entries as a script"
local UNDEFINED = {
  x = IN_QUOTES, e = "; write exp(x) for e^x", clear = CLEAR, clc = CLEAR, diary = SAVE,
  history = SAVE, save = SAVE .. ', and u:save("u.csv") saves a result', disp = "; write print",
  display = "; did you mean ife.display?", ls = '; write os.execute("ls")',
}

local function about_global(name, called)
  if UNDEFINED[name] then return UNDEFINED[name] end
  local catalog, names = require "ife.help.catalog", {}
  local method = catalog.method("solution", name) or catalog.method(nil, name)
  local topic = called and (method or catalog.named("ife." .. name))
  if topic then return ("; did you mean %s?"):format(topic.name) end
  for global in pairs(inspect.fields(_G)) do names[#names + 1] = global end
  return suggestion(name, names)
end

local function advice(message, line)
  local unset = message:match("a nil value %(global '([%w_]+)'%)$")
  local called = message:find("attempt to call")
  if unset then return "; it is not defined" .. about_global(unset, called) end
  local method = message:match("^attempt to call a %a+ value %(method '([%w_]+)'%)$")
  local about_method = method and require("ife.prompt.missing_method").advice(method)
  if about_method then return about_method end
  local member = message:match("^attempt to call a nil value %(%a+ '([%w_]+)'%)$")
  if member then return suggestion(member, require("ife.help.catalog").members()) end
  for pattern, text in pairs(BY_MESSAGE) do
    if message:find(pattern) then return text end
  end
  local habit = habits.in_code(message, line)
  return habit and "; " .. habit or ""
end

-- A plot method takes a MATLAB style for one of its other arguments, and complains of that.
local function about_style(message, line)
  local word = message:match('^what is "(.-)";') or message:match('^plot takes .*, not "(.-)"$')
  if word and line:find(":plot") and require("ife.plot.style").is_meant(word) then
    return ('the method plot takes no style such as "%s"; for a solution or a curve u, write '
      .. 'ife.plot(u, "%s")'):format(word, word)
  end
end

--- An error's message, with any advice.
---@param message string without its place
---@param line string the user's code at that place
---@return string
function hint.improved(message, line)
  return about_style(message, line) or message .. advice(message, line)
end

--- What to show for a variable that has no value.
---@param name string
---@return string
function hint.unset(name)
  return name .. " is not set" .. (#name > 1 and about_global(name, true) or "")
end

return hint
