-- Checks the fields of ife.problem{...}, and turns them into what the engine reads.
local check = require "ife.base.check"
local coefficient = require "ife.problem.coefficient"
local fields = require "ife.base.fields"
local formula = require "ife.source.formula"
local layout = require "ife.problem.layout"

local specification = {}

--- In the order in which they are shown.
specification.COEFFICIENTS = { "beta", "gamma", "c", "capacity", "exact", "derivative", "f" }

local DEFAULTS = { beta = 1, gamma = 0, c = 0, capacity = 1 }
local CURVATURE = { slab = 0, cylinder = 1, sphere = 2 }
local END_FORMS = "a value, {flux = g} or {h = h, ambient = T}"

-- A function or a formula is one of t, for p:evolve.
local function end_datum(field, value, x)
  if type(value) == "string" then
    if formula.names_t(value) then return formula.of_time(field, value, x) end
    check.fail("%s is %s; it must be a number, or for p:evolve a function(t) or a formula in t%s",
      field, check.show(value), require("ife.messages.parameters").about_formula(value))
  end
  if type(value) == "function" then return value end
  return coefficient.function_of_curve(value) or check.number(field, value)
end

local function read_end(side, value, has_exact, x)
  if value == nil then return { kind = "value" } end
  local kind = type(value)
  local is_curve = coefficient.function_of_curve(value)
  if kind == "number" or kind == "function" or kind == "string" or is_curve then
    return { kind = "value", value = end_datum(side, value, x) }
  end
  if not check.is_plain(value) or next(value) == nil then
    check.fail("%s is %s; it must be %s", side, check.show(value), END_FORMS)
  end
  check.options(side, value, fields.options.boundary)
  if value.flux ~= nil then
    if value.h ~= nil or value.ambient ~= nil then
      check.fail("%s has both flux and h or ambient; it must be %s", side, END_FORMS)
    end
    return { kind = "flux", value = end_datum(side .. ".flux", value.flux, x) }
  end
  if check.number(side .. ".h", value.h) < 0 then
    check.fail("%s.h is %s; it must be zero or positive", side, check.show(value.h))
  end
  if value.ambient == nil and not has_exact then
    check.fail("%s has no ambient; write {h = %s, ambient = T}", side, check.show(value.h))
  end
  local ambient
  if value.ambient ~= nil then ambient = end_datum(side .. ".ambient", value.ambient, x) end
  if value.h == 0 then return { kind = "flux", value = 0 } end
  return { kind = "convective", h = value.h, value = ambient }
end

local function read_ends(spec, given)
  spec.left = read_end("left", given.left, spec.exact ~= nil, spec.edges[1])
  spec.right = read_end("right", given.right, spec.exact ~= nil, spec.edges[#spec.edges])
  if spec.curvature == 0 or spec.edges[1] > 0 then return end
  if spec.edges[1] < 0 then
    check.fail("the domain starts at %s, but in a %s x is the radius; start it at 0 or beyond",
      check.digits(spec.edges[1]), spec.geometry)
  end
  if given.left ~= nil and not (spec.left.kind == "flux" and spec.left.value == 0) then
    check.fail("left is given at the centre of a %s, where the flux is 0 by symmetry; leave it "
      .. "out, or write left = {flux = 0}", spec.geometry)
  end
  spec.left = { kind = "flux", value = 0 }
end

local function has_exact(given)
  for _, layer in ipairs(given.layers or {}) do
    if layer.exact ~= nil then return true end
  end
  return given.exact ~= nil
end

local function read_coefficients(spec, given)
  local context = { edges = spec.edges, made = {} }
  for _, field in ipairs(specification.COEFFICIENTS) do
    local value = DEFAULTS[field]
    if field == "f" and not has_exact(given) then value = 0 end
    if given[field] ~= nil then value = coefficient.read(context, field, given[field]) end
    if given.layers then value = coefficient.read_layers(context, field, given.layers, value) end
    spec[field] = value
  end
  spec.double_only = context.double_only
  if spec.derivative and not spec.exact then
    check.fail("derivative is given without exact; it is the derivative of the exact solution")
  end
end

--- The specification of a problem. It shares no table with `given`.
---@param given table the user's fields, with their names checked
---@return table
function specification.read(given)
  local spec = layout.read(given)
  spec.from_thicknesses = given.layers ~= nil
  spec.geometry = "slab"
  if given.geometry ~= nil then
    spec.geometry = check.choice("geometry", given.geometry, fields.choices.geometry)
  end
  spec.curvature = CURVATURE[spec.geometry]
  read_coefficients(spec, given)
  read_ends(spec, given)
  return spec
end

return specification
