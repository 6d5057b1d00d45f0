-- A function is given x and t by position. This finds parameters that are named for other things.
local formula = require "ife.source.formula"

local parameters = {}

--- The user's function behind each wrapper that only passes its arguments on.
---@type table<function, function>
parameters.originals = setmetatable({}, { __mode = "k" })

--- Whether a coefficient is a formula with t in it, or a function with a second parameter.
---@param entry any
---@return boolean
function parameters.names_time(entry)
  if type(entry) ~= "function" then return false end
  local text = formula.texts[entry]
  if text then return formula.names_t(text) end
  return debug.getinfo(entry, "u").nparams >= 2
end

local function set_of(words)
  local set = {}
  for word in words:gmatch("%S+") do set[word] = true end
  return set
end

-- Names of positions, such as x, r, z, s, y and xi, are in neither set.
local SOLUTION_WORDS = set_of [[u c temp temperature kelvin celsius conc concentration sol solution
  psi pressure head]]
local TIME_WORDS = set_of [[t time sec secs second seconds minute minutes hour hours day days year
  years]]

--- What a name such as T, T_wall, C1 or time stands for.
---@param name string?
---@return "solution"|"time"|nil
function parameters.meaning(name)
  if not name then return nil end
  if name:find("^[TC]%a?%f[%A]") then return "solution" end
  local stem = name:match("^%a*"):lower()
  if SOLUTION_WORDS[stem] then return "solution" end
  return TIME_WORDS[stem] and "time" or nil
end

local MAY_DEPEND_ON_TIME = set_of "f exact derivative"

--- How to state a coefficient that depends on the time, or on the solution.
---@param meaning "solution"|"time"
---@param field string
---@return string
function parameters.advice(meaning, field)
  if meaning == "solution" then
    return "data cannot depend on the solution, so solve repeatedly, with the values of the "
      .. "previous solution in its place"
  elseif MAY_DEPEND_ON_TIME[field] then
    return "for the time, write function(x, t) and use p:evolve"
  elseif field == "initial" then
    return "initial is u at t = 0, as a function of x"
  end
  return ("%s cannot depend on the time; to change it, evolve in stages, each from the last "
    .. "solution as `initial`"):format(field)
end

--- The first parameter of a function that is not given what its name asks for.
---@param entry any
---@param given string[] "x" and "t", in the order in which they are passed
---@return { name: string, meaning: string, given: string? }?
function parameters.misnamed(entry, given)
  if type(entry) ~= "function" then return nil end
  for k = 1, math.huge do
    local name = debug.getlocal(entry, k)
    if not name then return nil end
    local meaning = parameters.meaning(name)
    -- A steady problem may leave out a time that follows x.
    local is_time = meaning == "time" and (given[k] == "t" or k > #given)
    if meaning and not is_time then
      return { name = name, meaning = meaning, given = given[k] }
    end
  end
end

--- The first name in a formula that asks for the solution or the time, and is not a variable.
---@param text string
---@return string? name
---@return "solution"|"time"|nil meaning
function parameters.unset_in(text)
  for name in text:gmatch("%f[%w_.][%a_][%w_]*") do
    local meaning = name ~= "t" and rawget(_G, name) == nil and parameters.meaning(name)
    if meaning then return name, meaning end
  end
end

--- What to add to the error of a formula with such a name in it, or "".
---@param text string
---@return string
function parameters.about_formula(text)
  local name, meaning = parameters.unset_in(text)
  if not name then return "" end
  return ("; %s is not set, and %s"):format(name, meaning == "time"
    and "in a formula the time is t" or parameters.advice(meaning, ""))
end

return parameters
