-- Warns of surplus arguments, which Lua would drop in silence. They are not an error, since a sound
-- call may pass them by accident: `require` and `gsub` both return a second value.
local check = require "ife.base.check"

local arguments = {}

local function warn(name, most, position, value, result)
  local text = ("%s takes %s, so it ignored %s; see help(%q) for what to write"):format(name,
    most == 0 and "no arguments" or most == 1 and "1 argument" or most .. " arguments",
    ("argument %d, %s"):format(position, check.show(value)), name:match("[%w_.]+$"))
  require("ife.base.warning").show(text)
  local warnings = type(result) == "table" and rawget(result, "warnings")
  if check.is_plain(warnings) then warnings[#warnings + 1] = text end
end

--- The same function, with a warning for any argument beyond its parameters.
---@param name string as the user calls it
---@param work function of fixed parameters
---@param is_method boolean? its first parameter is the object
---@return function
function arguments.counted(name, work, is_method)
  local about = debug.getinfo(work, "u")
  if about.isvararg then return work end
  local most, hidden = about.nparams, is_method and 1 or 0
  return function(...)
    if select("#", ...) <= most then return work(...) end
    local given, results = table.pack(...), table.pack(work(...))
    for k = most + 1, given.n do
      if given[k] ~= nil then
        warn(name, most - hidden, k - hidden, given[k], results[1])
        break
      end
    end
    return table.unpack(results, 1, results.n)
  end
end

return arguments
