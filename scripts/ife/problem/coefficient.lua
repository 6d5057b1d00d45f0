-- Checks coefficients, and turns them into what the engine reads.
local check = require "ife.base.check"
local solution = require "ife.results.solution"

local coefficient = {}

local KINDS = 'a number, a function of x, a formula such as "1 + x^2", or a solution'

local LEAST = {
  beta = { function(value) return value > 0 end, "positive" },
  capacity = { function(value) return value >= 0 end, "zero or positive" },
}

--- The text that each compiled formula came from.
---@type table<function, string>
coefficient.texts = setmetatable({}, { __mode = "k" })

--- The user's function behind each one that only passes its arguments on.
---@type table<function, function>
coefficient.originals = setmetatable({}, { __mode = "k" })

-- Outside p:evolve there is no time, and t is a variable like any other.
local PROLOGUE = "local x, t = ...; t = t or _ENV.t; return ("

local function compile(place, text)
  local formula, problem = require("ife.source").load(PROLOGUE .. text .. "\n)", "=[ife] formula")
  if not formula then
    check.fail('%s is %s, which is not an expression in x (%s); write it like "2*x + sin(x)"',
      place, check.show(text), (problem:gsub("^.-:%d+: ", "")))
  end
  coefficient.texts[formula] = text
  return formula
end

--- Whether a formula has the name t in it.
---@param text string
---@return boolean
function coefficient.names_t(text) return text:find("%f[%w_.]t%f[^%w_]") ~= nil end

--- The function of t that a formula stands for at the position x.
---@param place string
---@param text string
---@param x number
---@return function
function coefficient.in_time(place, text, x)
  local formula = compile(place, text)
  local function datum(t) return formula(x, t) end
  coefficient.texts[datum] = text
  return datum
end

local function use_solution(context, place, u, layer)
  local state, edges = solution.private[u], context.edges
  local from, to = edges[layer or 1], edges[layer and layer + 1 or #edges]
  if not (solution.holds(state, from) and solution.holds(state, to)) then
    check.fail("%s is a solution on [%s, %s], but it is needed on [%s, %s]", place,
      check.digits(state.domain[1]), check.digits(state.domain[2]), check.digits(from),
      check.digits(to))
  end
  if state.precision ~= "quad" then context.double_only = context.double_only or place end
  return state.native
end

local function is_callable(value)
  local meta = debug.getmetatable(value)
  return meta ~= nil and type(rawget(meta, "__call")) == "function"
    and rawget(meta, "__name") ~= "ife.history" -- which is called only to say how to use it
end

-- `place` is a format for the layer's number, which is worked out only when it is needed.
local function read_entry(context, field, value, place, layer)
  local kind, least = type(value), LEAST[field]
  if kind == "number" and value - value == 0 and (not least or least[1](value)) then
    return tonumber(value) -- in case it is a recording of x that was kept
  end
  if kind == "function" then return value end
  if context.made[value] then return context.made[value] end
  place = place:format(layer)
  if solution.private[value] then return use_solution(context, place, value, layer) end
  if kind == "number" then
    check.number(place, value)
    check.fail("%s is %s; it must be %s", place, check.show(value), least[2])
  elseif kind ~= "string" and not is_callable(value) then
    check.fail("%s is %s; it must be %s", place, check.show(value), KINDS)
  end
  -- One function for every layer that uses it, so that it is traced once.
  context.made[value] = kind == "string" and compile(place, value)
    or function(...) return value(...) end
  return context.made[value]
end

---@class ife.CoefficientContext
---@field edges number[] the left end, the interfaces and the right end
---@field made table
---@field double_only string? set to the first coefficient that is a solution in double precision

--- One entry for every layer, or a list of one a layer; each a number, a function or native.
---@param context ife.CoefficientContext
---@param field string
---@param value any
---@return any
function coefficient.read(context, field, value)
  if not check.is_plain(value) then return read_entry(context, field, value, field) end
  local count, layers = check.list(field, value, "one value a layer"), #context.edges - 1
  if count ~= layers then
    check.fail("%s is %s, but there %s (%d interface%s); give one value a layer, or one for all",
      field, check.show(value), layers == 1 and "is 1 layer" or ("are %d layers"):format(layers),
      layers - 1, layers == 2 and "" or "s")
  end
  local entries, place = {}, field .. "[%d]"
  for k = 1, count do entries[k] = read_entry(context, field, value[k], place, k) end
  return entries
end

--- The same for `layers`: each layer's own value, or else `default`, which was read already.
---@param context ife.CoefficientContext
---@param field string
---@param layers table[]
---@param default any
---@return any
function coefficient.read_layers(context, field, layers, default)
  local entries, place, own, missing = {}, "layers[%d]." .. field, false, nil
  for k, layer in ipairs(layers) do
    if layer[field] ~= nil then
      entries[k], own = read_entry(context, field, layer[field], place, k), true
    else
      entries[k] = type(default) == "table" and default[k] or default
      if default == nil then missing = missing or k end
    end
  end
  if own and missing then
    check.fail("layers[%d] has no %s, though other layers do; give it in every layer, or give the "
      .. "problem one as a default", missing, field)
  end
  return own and entries or default
end

return coefficient
