-- Puts the engine's failures into words.
local check = require "ife.base.check"

local fault = {}

--- A position for a message: short, yet with the digits that tell it from the layer's ends.
---@param x number
---@return string
function fault.position(x) return ("%.10g"):format(x) end

--- A coefficient's name as the user wrote it, such as "beta" or "beta[2]".
---@param spec table
---@param finding { field: string, layer: integer }
---@return string
function fault.name(spec, finding)
  local field, layer = finding.field, finding.layer
  if type(spec[field]) ~= "table" then return field end
  if spec.names[layer] then return ("%s of layer %q"):format(field, spec.names[layer]) end
  return (spec.from_thicknesses and "%s of layer %d" or "%s[%d]"):format(field, layer)
end

local function size(bytes)
  return bytes >= 1e9 and ("%.1f GB"):format(bytes / 1e9) or ("%.0f MB"):format(bytes / 1e6)
end

local function raised_text(raised)
  if raised == nil then return "it raised nil, or solves problems that nest too deeply" end
  if type(raised) ~= "string" then return "it raised " .. check.show(raised) end
  local text = raised:gsub("^%[ife%] formula:%d+: ", "")
  return text .. (text:find("%(global 'e'%)$") and "; write exp(x) for e^x" or "")
end

local WORDS = {}

function WORDS.memory(_, failure)
  local needed = failure.value > 1e6 and failure.value < math.huge
    and (": it needs at least %s"):format(size(failure.value)) or ""
  if needed ~= "" and failure.available > 0 and failure.available < failure.value then
    needed = ("%s, and %s is available"):format(needed, size(failure.available))
  end
  return ("not enough memory%s; use fewer elements or a lower degree"):format(needed)
end

function WORDS.too_large(_, failure)
  return ("the matrix would have %.1e entries, and LAPACK counts only to 2.1e9, whatever the "
    .. "memory; use fewer elements or a lower degree"):format(failure.value)
end

function WORDS.raised(name, failure, x)
  return ("%s failed at x = %s: %s"):format(name, x, raised_text(failure.raised))
end

function WORDS.not_a_number(name, failure, x)
  return ("%s returned %s at x = %s; it must return a finite number"):format(name,
    check.show(failure.raised), x)
end

function WORDS.not_finite(name, failure, x)
  return ("%s is %s at x = %s; it must be finite throughout its layer"):format(name,
    check.show(failure.value), x)
end

function WORDS.not_positive(name, failure, x)
  return ("%s is %s at x = %s; it must be %s throughout its layer"):format(name,
    fault.position(failure.value), x, failure.field == "beta" and "positive" or "zero or positive")
end

-- The order of a pole is measured to about this, so one that is nearer to 1 may well be 1.
local ORDER_ACCURACY = 1e-4

local function about_pole(order, integral)
  if order > 1 - ORDER_ACCURACY then return ("and has no %s there"):format(integral) end
  return ("like the distance to the power %.4g, and its %s converges too slowly to be computed")
    :format(-order, integral)
end

function WORDS.not_integrable(name, failure, x)
  if failure.field == "beta" then
    return ("%s falls to 0, or is not finite, at x = %s; it must stay positive"):format(name, x)
  end
  return ("%s is not finite at x = %s, %s; keep it finite, or move that end of the domain")
    :format(name, x, about_pole(failure.value, "integral"))
end

function WORDS.pole_in_time(name, failure, t)
  return ("%s is infinite at t = %s, %s, so there is no u from then on; keep it finite, or ask "
    .. "only for earlier times"):format(name, t, about_pole(failure.value, "integral in time"))
end

function WORDS.floating()
  return "the problem is singular: with the flux given at both ends and c = 0, any constant can be "
    .. "added to u. Give a value or {h =, ambient =} at one end, or a c that is not zero"
end

function WORDS.no_capacity()
  return "capacity is 0 everywhere, so u has no past; make it positive in some layer, or use "
    .. "p:solve"
end

-- Convection can amplify by exp(drift), which from here on is enough for a warning.
local STRONG_DRIFT = 14

--- The likely cause of a problem's being singular or nearly so, and what to do.
---@param has_negative_c boolean
---@param drift number the integral of |gamma| / beta
---@return string
function fault.why_singular(has_negative_c, drift)
  if has_negative_c then
    return "c may be close to minus an eigenvalue; change c or an end condition"
  elseif drift > STRONG_DRIFT then
    return "Where the flow enters through a flux end, or diverges from a point, errors grow "
      .. ("exponentially with the integral of |gamma|/beta, which is about %.3g; "):format(drift)
      .. "give u where the flow enters, or a positive c"
  end
  return "Too little holds the level of u; change c or an end condition"
end

function WORDS.singular(_, failure)
  return "the problem is singular to working precision, so round-off would leave no digit of u. "
    .. fault.why_singular(failure.field == "c", failure.value)
end

function WORDS.no_lowest_mode()
  return "the eigenvalues fall below any bound, or too far to be computed, as when c is more "
    .. "negative than -beta/(4 x^2) near a singular end; weaken c there, or move that end"
end

function WORDS.overflow(_, failure, x)
  if failure.field == "partition" then
    return ("the partition coefficients up to x = %s multiply to %.3g; their product must stay "
      .. "between 1e-100 and 1e100"):format(x, failure.value)
  end
  if failure.field == "gamma" then
    return ("gamma is too strong for eigs: the integrating factor exp(-integral of gamma/beta) "
      .. "overflows by x = %s. Keep the range of that integral below %g, with a weaker gamma or a "
      .. "shorter domain"):format(x, failure.value)
  end
  if failure.field == "u" then
    return ("u overflows soon after t = %s, as it grows without bound; ask for earlier times, or "
      .. "check the sign of c"):format(x)
  end
  return "the numbers overflow, so the result would not be finite; choose units that bring the "
    .. "coefficients and the solution nearer to 1"
end

function WORDS.few_modes(_, failure)
  if failure.field then
    return "capacity is 0 everywhere, so there are no eigenvalues; make it positive in some layer"
  end
  return ("count is more than the %d eigenvalue%s that this mesh has; lower it, refine the mesh, "
    .. "or let p:eigs choose one"):format(failure.value, failure.value == 1 and "" or "s")
end

function WORDS.ill_conditioned_cell()
  return "the coefficients weigh the parts of one element too unevenly for eigs; refine the mesh, "
    .. 'use method "enriched", or let p:eigs choose'
end

-- An end's datum is a function of t alone.
local function with_time(failure, text)
  if not failure.t then return text end
  local place = failure.field:find("%(t%)$") and "at " or "at x = %1, "
  return (text:gsub("at x = ([^%s:;]+)", place .. "t = " .. fault.position(failure.t), 1)
    :gsub(" throughout its layer$", ""))
end

-- What may have made a user's function fail, or return no number.
local function likely_cause(spec, failure)
  local coefficient, parameters = require "ife.problem.coefficient", require "ife.messages.parameters"
  local called = spec[failure.field]
  if type(called) == "table" then called = called[failure.layer] end
  if type(called) ~= "function" then return "" end
  local entry = coefficient.originals[called] or called
  local text = coefficient.texts[entry]
  if text and parameters.unset_in(text) then return parameters.about_formula(text) end
  local found = not text and parameters.misnamed(entry, { "x" })
  if found and not found.handed and not spec.horizon then
    return ("; its parameter %s is given nothing, and %s"):format(found.name,
      parameters.advice(found.meaning, failure.field))
  elseif not spec.horizon and require("ife.problem.time_dependence").names_time(entry) then
    return "; only p:evolve has a time t"
  elseif failure.kind == "not_a_number" and failure.raised == nil then
    local returns_nothing = select("#", pcall(called, failure.x, failure.t)) == 1
    return returns_nothing and " (is a `return` missing?)"
      or " (is a variable not set, or an index outside its table?)"
  end
  return ""
end

local function finish(spec, result, ...)
  if result ~= nil then return result, ... end
  local failure = ...
  local name = failure.field and fault.name(spec, failure)
  local text = with_time(failure, WORDS[failure.kind](name, failure, fault.position(failure.x)))
  local is_users = failure.kind == "raised" or failure.kind == "not_a_number"
  check.fail("%s%s", text, is_users and likely_cause(spec, failure) or "")
end

--- Calls a function of the engine, and raises its failure as an error at the user's line.
---@param spec table the problem's specification
---@param native function
---@return any ...
function fault.call(spec, native, ...)
  local result, second = native(...)
  if result == nil and second.kind == "memory" then
    collectgarbage() -- discarded solutions may be holding it
    return finish(spec, native(...))
  end
  return finish(spec, result, second)
end

return fault
