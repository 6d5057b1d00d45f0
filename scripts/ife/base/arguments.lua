-- Warns of surplus arguments, which Lua would drop in silence. They are not an error, since a sound
-- call may pass them by accident: `require` and `gsub` both return a second value.
local check = require "ife.base.check"

local arguments = {}

local function count_in_words(count)
  if count == 0 then return "no arguments" end
  if count == 1 then return "1 argument" end
  return count .. " arguments"
end

local function warn(name, most, position, value, result)
  local text = ("%s takes %s, so it ignored argument %d, %s; see help(%q) for what to write")
    :format(name, count_in_words(most), position, check.show(value), name:match("[%w_.]+$"))
  require("ife.base.warning").show(text)
  local warnings = type(result) == "table" and rawget(result, "warnings")
  if check.is_plain(warnings) then warnings[#warnings + 1] = text end
end

--- The same function, with a warning for any argument beyond its parameters.
---@param name string as the user calls it
---@param work function
---@param is_method boolean? its first parameter is the object
---@param most integer? how many arguments it reads, if it takes them as `...`
---@return function
function arguments.counted(name, work, is_method, most)
  local about = debug.getinfo(work, "u")
  if about.isvararg and not most then return work end
  most = most or about.nparams
  local hidden = is_method and 1 or 0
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
