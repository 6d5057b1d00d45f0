-- Decides what a result should be warned about, and says it: the cause, then the mend.
local check = require "ife.base.check"
local fault = require "ife.messages.failures"
local parameters = require "ife.messages.parameters"

local doubts = {}

local position = fault.position

---@alias ife.Doubts { kind: string, text: string }[]

--- Adds a doubt, worded as by string.format.
---@param list ife.Doubts
---@param kind string
---@param format string
function doubts.add(list, kind, format, ...)
  list[#list + 1] = { kind = kind, text = format:format(...) }
end

local add = doubts.add

local END_WORDS = { value = "u", flux = "the flux", convective = "the ambient value" }

local function when(finding) return finding.t and " at t = " .. position(finding.t) or "" end

--- Where the data and the exact solution do not go together.
---@param list ife.Doubts
---@param model ife.Model
function doubts.about_data(list, model)
  local facts, spec = model.facts, model.spec
  for _, name in ipairs { "jump", "flux_jump" } do
    local derived, given = facts["derived_" .. name], facts[name]
    if derived then
      add(list, "derived " .. name, "%s jumps by %.6g at x = %s, so %s was set to that. If this is "
        .. "meant, write {at = %s, %s = ...} there; if not, check exact and beta",
        name == "jump" and "exact" or "the flux of exact", derived.value, position(derived.x), name,
        position(derived.x), name)
    elseif given then
      add(list, name, "%s at x = %s contradicts exact, which gives %.15g%s; leave it out to have "
        .. "it derived", name, position(given.x), given.value, when(given))
    end
  end
  for _, side in ipairs { "left", "right" } do
    if facts[side] then
      local given = spec[side].value
      add(list, side, "%s contradicts exact, for which %s there%s is %.15g%s; leave it out to "
        .. "have it derived", side, END_WORDS[spec[side].kind], when(facts[side]),
        facts[side].value, type(given) == "function" and "" or ", not " .. check.show(given))
    end
  end
  for _, name in ipairs { "derivative", "f" } do
    if facts[name] then
      add(list, name, "%s contradicts exact, which needs %.10g at x = %s%s; leave it out to "
        .. "have it derived", fault.name(spec, facts[name]), facts[name].value,
        position(facts[name].x), (when(facts[name]):gsub(" at", ",")))
    end
  end
end

local HANDED = { x = "the position x", t = "the time t" }

local function about_parameter(list, name, field, entry, handed)
  local coefficient = require "ife.problem.coefficient"
  entry = coefficient.originals[entry] or entry
  local found = not coefficient.texts[entry] and parameters.misnamed(entry, handed)
  if not found then return false end
  add(list, "parameter " .. field, "%s has a parameter named %s, but it is given %s there; %s%s",
    name, found.name, HANDED[found.handed] or "nothing", parameters.advice(found.meaning, field),
    found.handed and (". If %s is meant, name it %s"):format(HANDED[found.handed], found.handed)
      or "")
  return true
end

-- Where the names of a function's parameters ask for something that it is not given.
local function about_parameters(list, spec, names)
  local handed = spec.horizon and { "x", "t" } or { "x" }
  for _, field in ipairs(names) do
    local value = spec[field]
    for layer, entry in ipairs(type(value) == "table" and value or { value }) do
      local name = type(entry) == "function" and fault.name(spec, { field = field, layer = layer })
      if name and about_parameter(list, name, field, entry, handed) then break end
    end
  end
  for _, side in ipairs(spec.horizon and { "left", "right" } or {}) do
    about_parameter(list, side, side, spec[side].value, { "t" })
  end
end

--- What is doubtful about the coefficients themselves.
---@param list ife.Doubts
---@param model ife.Model
---@param report table from the engine
function doubts.about_coefficients(list, model, report)
  local jump, doubt = report.jump, report.worst_fit
  about_parameters(list, model.spec, model.fields)
  if jump then
    add(list, "undeclared", "%s jumps at x = %s, where no interface is declared; add that place to "
      .. "`interfaces`", fault.name(model.spec, jump), position(jump.x))
  end
  if doubt and doubt.value > 1e5 * model.epsilon and not (jump and doubt.value < 1e-10) then
    add(list, "rough", "%s is too rough or noisy near x = %s to be integrated to better than about "
      .. "%.0e; smooth it, or rewrite it so that it loses fewer digits",
      fault.name(model.spec, doubt), position(doubt.x), doubt.value)
  end
end

-- The relative error of a discrete eigenvalue, for a phase of kh = p `phase` across an element.
local function dispersion(phase, degree)
  local ratio = 1
  for k = 1, degree do ratio = ratio * phase * degree / (degree + k) end
  return ratio ^ 2 / (2 * degree + 1)
end

-- Amplifications that are worth a warning: the first costs the default tol its last digits, and the
-- second is more than the cancelling parts of a source explain.
local RESONANT, CANCELLING = 2e6, 1e10

local function is_insulated(spec) return spec.left.kind == "flux" and spec.right.kind == "flux" end

local function add_nearly_singular(list, report, detail)
  add(list, "singular", "the problem is nearly singular: %s. %s", detail,
    fault.why_singular(report.phase > 0, report.drift))
end

--- Whether the problem itself is close to having no solution, or many.
---@param list ife.Doubts
---@param spec table
---@param report table
---@return boolean warned
function doubts.about_conditioning(list, spec, report)
  -- Otherwise a large amplification comes from a source whose parts cancel.
  local may_resonate = report.phase > 0 or is_insulated(spec)
  local most = may_resonate and RESONANT or CANCELLING
  if report.condition == math.huge then
    add_nearly_singular(list, report, "its operator has an eigenvalue that round-off cannot tell "
      .. "from 0, so u may have no correct digit")
  elseif report.amplification > most then
    add_nearly_singular(list, report, ("round-off and any error in the data grow %.0e times in u")
      :format(report.amplification))
  elseif report.condition > most then
    add_nearly_singular(list, report, ("its operator has a condition number of about %.0e")
      :format(report.condition))
  elseif is_insulated(spec) and report.damkohler < 1e-8 then
    add_nearly_singular(list, report, ("c is only %.0e of diffusion"):format(report.damkohler))
  else
    return false
  end
  return true
end

-- The relative error of u, as far as a rough automatic solution can tell. Nil if that finds the
-- problem singular, or nearly.
local function true_error(model, native)
  local better, report = model.native:adapt { tol = 1e-4 }
  if not better then return report.kind ~= "singular" and math.huge or nil end
  if doubts.about_conditioning({}, model.spec, report) then return nil end
  local distance, size = fault.call(model.spec, native.distance, native, "value", better, "linf")
  return math.max(distance > 0 and distance / size or 0, report.estimate)
end

--- Whether a mesh that was given can cope with the convection, or with a negative c. Coarse
--- elements do no harm to every solution, so a suspicion has to be confirmed.
---@param list ife.Doubts
---@param model ife.Model
---@param native userdata the solution
---@param report table
function doubts.about_mesh(list, model, native, report)
  local drift = report.phase > 0 and dispersion(report.phase, report.phase_degree) or 0
  -- The normwise figure counts a mode that lies where the computed u is negligible.
  local amplification = math.max(report.amplification, report.normwise_amplification, 1)
  local waves = report.phase > 0 and (drift * amplification > 0.01 or amplification > RESONANT)
  -- Below 1 there are no wiggles, but an exponential that grows can be far off.
  local flows = report.peclet > 1
    or report.peclet > 0.02 and report.peclet * report.degree * report.n > 10
  if not (waves or flows) then return end
  local off = true_error(model, native)
  if not off then
    add_nearly_singular(list, report, "this mesh hides it, but finer ones would not agree")
  elseif waves and off > 0.1 then
    add(list, "singular", "%s; refine the mesh, or let p:solve() choose it", drift < 1e-2
      and "the problem is nearly singular: c is too near minus an eigenvalue for this mesh"
      or "the mesh is too coarse for the oscillation that c < 0 brings")
  elseif flows and off > (report.peclet > 1 and 0.05 or 0.5) then
    add(list, "convection", "the mesh is too coarse for the convection: near x = %s the Peclet "
      .. "number |gamma| h / (2 beta degree) is %.3g; refine until it is well below 1, or let "
      .. "p:solve() choose the mesh", position(report.peclet_x), report.peclet)
  end
end

local MOST_LAYERS_TO_CONFIRM = 1000

-- The sharpest kink of the flux inside an element. Without `exact`, a slight one may be the
-- solution's own error, so a better solution has to confirm it.
local function find_kink(model, native, report)
  local spec, facts = model.spec, model.facts
  local function sharpest(values, least)
    local found = fault.call(spec, native.kink, native, values).sharpest
    return found and found.value > least and found or nil
  end
  if facts.has_derivative and not facts.f then return sharpest(nil, 1e-10) end
  local kink = sharpest(native, 1e-10)
  if not kink or #spec.edges > MOST_LAYERS_TO_CONFIRM then
    return kink and kink.value > 1e-3 and kink
  end
  local better = model.native:solve { n = math.min(report.n, 64), degree = 12, method = "enriched" }
  return not better and kink or sharpest(better, 1e-7)
end

--- Whether the paper's space suits the data.
---@param list ife.Doubts
---@param model ife.Model
---@param native userdata a solution of degree 2 or more by the paper's method
---@param report table
function doubts.about_flux(list, model, native, report)
  local kink = #model.spec.edges > 2 and find_kink(model, native, report)
  if kink then
    add(list, "kink", "the flux has a kink at x = %s, as gamma u' + c u - f jumps there, so method "
      .. '"ife" gives it only to first order, at any degree; use method = "enriched", or p:solve()',
      position(kink.x))
  end
end

--- That a tolerance was not met.
---@param list ife.Doubts
---@param tol number
---@param report table
---@param precision string
function doubts.about_tolerance(list, tol, report, precision)
  if report.estimate <= tol or report.condition == math.huge then return end
  add(list, "tolerance", "tol = %g was not reached: the error is about %.1e, with n = %d and "
    .. "degrees up to %d. %s", tol, report.estimate, report.n, report.degree, report.exhausted
      and "The solution has more detail than the limit on work allows; ask for less, or give a mesh"
      or "Round-off is the limit; ask for less"
        .. (precision == "double" and ', or use precision = "quad"' or ""))
end

--- Writes each doubt to standard error, and returns their texts.
---@param list ife.Doubts
---@return string[]
function doubts.announce(list)
  local texts = {}
  for i, doubt in ipairs(list) do
    texts[i] = doubt.text
    require("ife.base.warning").show(doubt.text)
  end
  return texts
end

return doubts
