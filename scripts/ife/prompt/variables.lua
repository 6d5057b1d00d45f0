-- The user's own variables: the globals that are not as ife left them.
local columns = require "ife.base.columns"
local pretty = require "ife.prompt.pretty"

local variables = {}

local given = _ENV -- Our own files see a copy of the globals, made before any user's code ran.

--- The user's variables, by name.
---@return table<string, any>
function variables.own()
  local own = {}
  for name, value in next, _G do
    local is_given = rawequal(value, rawget(given, name))
    if type(name) == "string" and not is_given then own[name] = value end
  end
  return own
end

--- A line for each variable, with its name and what it holds. None of the user's code runs.
---@return string
function variables.listing()
  local rows = {}
  for name, value in pairs(variables.own()) do
    rows[#rows + 1] = { (name:gsub("%c", " ")), pretty.summary(value) }
  end
  if not rows[1] then return "You have no variables yet." end
  table.sort(rows, function(a, b) return a[1] < b[1] end)
  return table.concat(columns.aligned(rows), "\n")
end

return variables
