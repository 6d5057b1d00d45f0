-- Adds advice to Lua's own error messages, which assume that the reader knows Lua.
local check = require "ife.base.check"
local inspect = require "ife.base.inspect"

local IN_QUOTES = '; a formula in x goes in quotes, as in f = "sin(x)"'

-- Habits from other languages, by the pattern of the message that they cause.
local HABITS = {
  ["^malformed number near '%d+%a"] = "; write a product with *",
  ["^'%)' expected .*near '='$"] = "; options go in braces, as in p:solve{n = 8}",
  ["^unexpected symbol near '%['$"] = "; a list goes in braces, as in {1, 5}",
  ["^unexpected symbol near '%*'$"] = "; a power is written x^2",
  ["^attempt to call a ife%.history value"] = "; h[k](x) is u at x and at the time h.times[k]",
  ["near '#'$"] = "; a comment starts with --",
  ["^'}' expected .*near '[%w_]+'$"] = "; is a comma missing?",
  ["^bad argument #1 to '%w+' %(number expected, got nil%)$"] = IN_QUOTES,
  ["near '!'$"] = "; unequal is written ~=",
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

local UNDEFINED =
  { x = IN_QUOTES, e = "; write exp(x) for e^x", clear = "; Ctrl-L clears the screen" }

local function about_global(name, called)
  if UNDEFINED[name] then return UNDEFINED[name] end
  local catalog, names = require "ife.help.catalog", {}
  local method = catalog.method("solution", name) or catalog.method(nil, name)
  local topic = called and (method or catalog.named("ife." .. name))
  if topic then return ("; did you mean %s?"):format(topic.name) end
  for global in pairs(inspect.fields(_G)) do names[#names + 1] = global end
  return suggestion(name, names)
end

--- What to append to a message, which may be nothing.
---@param message string without its place
---@return string
return function(message)
  local unset = message:match("a nil value %(global '([%w_]+)'%)$")
  local called = message:find("attempt to call")
  if unset then return "; it is not defined" .. about_global(unset, called) end
  local method = message:match("^attempt to call a %a+ value %(method '([%w_]+)'%)$")
  local about_method = method and require("ife.prompt.missing_method").advice(method)
  if about_method then return about_method end
  local member = message:match("^attempt to call a nil value %(%a+ '([%w_]+)'%)$")
  if member then return suggestion(member, require("ife.help.catalog").members()) end
  for pattern, advice in pairs(HABITS) do
    if message:find(pattern) then return advice end
  end
  return ""
end
