-- Calls the engine, and turns the failures that it returns into error messages.
local check = require "ife.base.check"
local describe = require "ife.messages.describe"
local formula = require "ife.source.formula"

local failures = {}

local function size(bytes)
  return bytes >= 1e9 and ("%.1f GB"):format(bytes / 1e9) or ("%.0f MB"):format(bytes / 1e6)
end

local function raised_text(raised)
  if raised == nil then return "it raised nil, or solves problems that nest too deeply" end
  if type(raised) ~= "string" then return "it raised " .. check.show(raised) end
  local text = raised:gsub("^%[ife%] formula:%d+: ", "")
  return text .. (text:find("%(global 'e'%)$") and "; write exp(x) for e^x" or "")
end

-- For each kind of failure, a function of the coefficient's name, the failure and its position.
local MESSAGES = {}

-- A smaller request is not what used the memory up, so its size would mislead.
local LEAST_BYTES_SHOWN = 1e6

function MESSAGES.memory(_, failure)
  local needed, available, detail = failure.value, failure.available, ""
  if needed > LEAST_BYTES_SHOWN and needed < math.huge then
    detail = (": it needs at least %s"):format(size(needed))
    if available > 0 and available < needed then
      detail = ("%s, and %s is available"):format(detail, size(available))
    end
  end
  return ("not enough memory%s; use fewer elements or a lower degree"):format(detail)
end

function MESSAGES.too_large(_, failure)
  return ("the matrix would have %.1e entries, and LAPACK counts only to 2.1e9, whatever the "
    .. "memory; use fewer elements or a lower degree"):format(failure.value)
end

function MESSAGES.too_many_knots(name)
  return ("%s reads a curve across millions of knots; thin the data, or shorten the domain or the "
    .. "time"):format(name or "a coefficient")
end

function MESSAGES.raised(name, failure, x)
  return ("%s failed at x = %s: %s"):format(name, x, raised_text(failure.raised))
end

function MESSAGES.not_a_number(name, failure, x)
  return ("%s returned %s at x = %s; it must return a finite number"):format(name,
    check.show(failure.raised), x)
end

function MESSAGES.not_finite(name, failure, x)
  return ("%s is %s at x = %s; it must be finite throughout its layer"):format(name,
    check.show(failure.value), x)
end

function MESSAGES.not_positive(name, failure, x)
  local sign = failure.field == "beta" and "positive" or "zero or positive"
  return ("%s is %s at x = %s; it must be %s throughout its layer"):format(name,
    describe.position(failure.value), x, sign)
end

-- The order of a pole is measured to about this, so one that is nearer to 1 may well be 1.
local ORDER_ACCURACY = 1e-4

local function about_pole(order, integral)
  if order > 1 - ORDER_ACCURACY then return ("and has no %s there"):format(integral) end
  return ("like the distance to the power %.4g, and its %s converges too slowly to be computed")
    :format(-order, integral)
end

function MESSAGES.not_integrable(name, failure, x)
  if failure.field == "beta" then
    return ("%s falls to 0, or is not finite, at x = %s; it must stay positive"):format(name, x)
  end
  return ("%s is not finite at x = %s, %s; keep it finite, or move that end of the domain")
    :format(name, x, about_pole(failure.value, "integral"))
end

function MESSAGES.pole_in_time(name, failure, t)
  return ("%s is infinite at t = %s, %s, so no solution exists after that; keep it finite, or "
    .. "ask only for earlier times"):format(name, t, about_pole(failure.value, "integral in time"))
end

function MESSAGES.floating()
  return "the problem is singular: with the flux given at both ends and c = 0, any constant can be "
    .. "added to u. Give a value or {h =, ambient =} at one end, or a c that is not zero"
end

function MESSAGES.no_capacity()
  return "capacity is 0 everywhere, so the equation has no time derivative; make it positive in "
    .. "some layer, or use p:solve"
end

function MESSAGES.singular(_, failure)
  return "the problem is singular to working precision, so u would have no correct digits. "
    .. describe.why_singular(failure.field == "c", failure.value)
end

function MESSAGES.no_lowest_mode()
  return "the eigenvalues fall below any bound, as when c is more negative than -beta/(4 x^2) near "
    .. "a singular end, or the lowest overflows, as when c < 0 where capacity all but vanishes; "
    .. "make c less negative there, or move that end"
end

function MESSAGES.overflow(_, failure, x)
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

function MESSAGES.few_modes(_, failure)
  if failure.field then
    return "capacity is 0 everywhere, so there are no eigenvalues; make it positive in some layer"
  end
  return ("count is more than the %d eigenvalue%s that this mesh has; lower it, refine the mesh, "
    .. "or let p:eigs choose the mesh"):format(failure.value, failure.value == 1 and "" or "s")
end

function MESSAGES.ill_conditioned_cell()
  return "the coefficients weigh the parts of one element too unevenly for eigs, which "
    .. 'makes its matrix ill-conditioned; refine the mesh, use method "enriched", or let p:eigs '
    .. "choose the mesh"
end

-- An end's datum is a function of t alone.
local function with_time(failure, text)
  if not failure.t then return text end
  local place = failure.field:find("%(t%)$") and "at " or "at x = %1, "
  return (text:gsub("at x = ([^%s:;]+)", place .. "t = " .. describe.position(failure.t), 1)
    :gsub(" throughout its layer$", ""))
end

-- What may have made a user's function fail, or return no number.
local function likely_cause(spec, failure)
  local parameters = require "ife.messages.parameters"
  local called = spec[failure.field]
  if type(called) == "table" then called = called[failure.layer] end
  if type(called) ~= "function" then return "" end
  local entry = parameters.originals[called] or called
  local text = formula.texts[entry]
  if text and parameters.unset_in(text) then return parameters.about_formula(text) end
  local found = not text and parameters.misnamed(entry, { "x" })
  if found and not found.given and not spec.horizon then
    return ("; its parameter %s is given nothing, and %s"):format(found.name,
      parameters.advice(found.meaning, failure.field))
  elseif not spec.horizon and parameters.names_time(entry) then
    return "; only p:evolve has a time t"
  elseif failure.kind == "not_a_number" and failure.raised == nil then
    local returns_nothing = select("#", pcall(called, failure.x, failure.t)) == 1
    return returns_nothing and " (is a `return` missing?)"
      or " (is a variable not set, or an index outside its table?)"
  end
  return ""
end

local function raise_if_failed(spec, result, ...)
  if result ~= nil then return result, ... end
  local failure = ...
  local name = failure.field and describe.field(spec, failure)
  local text = MESSAGES[failure.kind](name, failure, describe.position(failure.x))
  local is_users = failure.kind == "raised" or failure.kind == "not_a_number"
  check.fail("%s%s", with_time(failure, text), is_users and likely_cause(spec, failure) or "")
end

--- Calls a function of the engine, and raises its failure as an error at the user's line.
---@param spec table the problem's specification
---@param native function
---@return any ...
function failures.call(spec, native, ...)
  local result, second = native(...)
  if result == nil and second.kind == "memory" then
    collectgarbage() -- discarded solutions may be holding it
    return raise_if_failed(spec, native(...))
  end
  return raise_if_failed(spec, result, second)
end

return failures
