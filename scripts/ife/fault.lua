-- Puts the engine's failures into words.
local check = require "ife.check"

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

function WORDS.raised(name, failure, x)
  return ("%s failed at x = %s: %s"):format(name, x, raised_text(failure.raised))
end

function WORDS.not_a_number(name, failure, x)
  return ("%s returned %s at x = %s; it must return a finite number%s"):format(name,
    check.show(failure.raised), x, failure.raised == nil and " (is a `return` missing?)" or "")
end

function WORDS.not_finite(name, failure, x)
  return ("%s is %s at x = %s; it must be finite throughout its layer"):format(name,
    check.show(failure.value), x)
end

function WORDS.not_positive(name, failure, x)
  return ("%s is %s at x = %s; it must be %s throughout its layer"):format(name,
    fault.position(failure.value), x, failure.field == "beta" and "positive" or "zero or positive")
end

function WORDS.not_integrable(name, failure, x)
  x = math.abs(failure.x) < 1e-40 and "0" or x
  if failure.field == "beta" then
    return ("%s falls to 0, or is not finite, at x = %s; it must stay positive"):format(name, x)
  end
  return ("%s is not finite at x = %s, and has no integral there; it must be finite")
    :format(name, x)
end

function WORDS.pole_in_time(name, _, t)
  return ("%s is infinite at t = %s, and has no integral in time there, so there is no u from then "
    .. "on; keep it finite, or ask only for earlier times"):format(name, t)
end

function WORDS.floating()
  return "the problem is singular: with the flux given at both ends and c = 0, any constant can be "
    .. "added to u. Give a value or {h =, ambient =} at one end, or a c that is not zero"
end

function WORDS.no_capacity()
  return "capacity is 0 everywhere, so u has no past; make it positive in some layer, or use "
    .. "p:solve"
end

function WORDS.singular()
  return "the problem is singular to working precision: without f and end data it has a solution "
    .. "other than 0 (c is minus an eigenvalue, or nothing holds the level of u). Change c, an end "
    .. "condition or the mesh"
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

function WORDS.uneven()
  return "the coefficients weigh the parts of one element too unevenly for eigs; refine the mesh, "
    .. 'use method "enriched", or let p:eigs choose'
end

-- An end's datum is a function of t alone.
local function with_time(spec, failure, text)
  if failure.t then
    local place = failure.field:find("%(t%)$") and "at " or "at x = %1, "
    return (text:gsub("at x = ([^%s:;]+)", place .. "t = " .. fault.position(failure.t), 1)
      :gsub(" throughout its layer$", ""))
  end
  local missed = failure.kind == "raised" or failure.kind == "not_a_number"
  local entry = missed and not spec.horizon and spec[failure.field]
  if type(entry) == "table" then entry = entry[failure.layer] end
  if not require("ife.unsteady").names_time(entry) then return text end
  return text:gsub(" %(is a `return` missing%?%)$", "") .. "; only p:evolve has a time t"
end

local function finish(spec, result, ...)
  if result ~= nil then return result, ... end
  local failure = ...
  local name = failure.field and fault.name(spec, failure)
  check.fail("%s",
    with_time(spec, failure, WORDS[failure.kind](name, failure, fault.position(failure.x))))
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
