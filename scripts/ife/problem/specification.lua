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

local function unknowns() return require "ife.problem.unknowns" end

-- A function or a formula is one of t, for p:evolve, or of the unknowns.
local function end_datum(spec, field, value, x)
  local is_code = type(value) == "string" or type(value) == "function"
  local bound = is_code and spec.unknown
    and unknowns().bind(spec.variables, "boundary", field, value, { x = x })
  if bound then return bound end
  if type(value) == "string" then
    if formula.names_t(value) then return formula.of_time(field, value, x) end
    check.fail("%s is %s; it must be a number, or for p:evolve a function(t) or a formula in t%s",
      field, check.show(value),
      require("ife.messages.parameters").about_formula(value, field, spec.variables))
  end
  if type(value) == "function" then return value end
  return coefficient.function_of_curve(value) or check.number(field, value)
end

-- Other unknowns may set the value at an end, but its own cannot.
local function end_value(spec, side, value, x)
  local datum = end_datum(spec, side, value, x)
  local signature = spec.unknown and require("ife.messages.parameters").signatures[datum]
  for _, name in ipairs(signature and signature.names or {}) do
    if name == spec.unknown then
      check.fail("%s is the value of %s, so it cannot depend on %s; for a flux that does, write "
        .. "%s = {flux = ...}", side, name, name, side)
    end
  end
  return datum
end

local function read_transfer_coefficient(spec, field, h, x)
  local bound = type(h) ~= "number"
    and unknowns().bind_condition(spec.variables, "boundary", field, h, x)
  if bound then return bound end
  if type(h) == "string" then
    check.fail("%s is %s; it must be a number, or a formula in t or the unknown%s", field,
      check.show(h),
      require("ife.messages.parameters").about_formula(h, field, spec.variables))
  elseif check.number(field, h) < 0 then
    check.fail("%s is %s; it must be zero or positive", field, check.show(h))
  end
  return h
end

local function read_end(spec, side, value, x)
  if value == nil then return { kind = "value" } end
  local kind = type(value)
  local is_curve = coefficient.function_of_curve(value)
  if kind == "number" or kind == "function" or kind == "string" or is_curve then
    return { kind = "value", value = end_value(spec, side, value, x) }
  end
  if not check.is_plain(value) or next(value) == nil then
    check.fail("%s is %s; it must be %s", side, check.show(value), END_FORMS)
  end
  check.options(side, value, fields.options.boundary)
  if value.flux ~= nil then
    if value.h ~= nil or value.ambient ~= nil then
      check.fail("%s has both flux and h or ambient; it must be %s", side, END_FORMS)
    end
    return { kind = "flux", value = end_datum(spec, side .. ".flux", value.flux, x) }
  end
  local h = read_transfer_coefficient(spec, side .. ".h", value.h, x)
  if value.ambient == nil and not spec.exact then
    check.fail("%s has no ambient; write {h = %s, ambient = T}", side, check.show(value.h))
  end
  local ambient
  if value.ambient ~= nil then ambient = end_datum(spec, side .. ".ambient", value.ambient, x) end
  if value.h == 0 then return { kind = "flux", value = 0 } end
  return { kind = "convective", h = h, value = ambient }
end

local function read_ends(spec, given)
  spec.left = read_end(spec, "left", given.left, spec.edges[1])
  spec.right = read_end(spec, "right", given.right, spec.edges[#spec.edges])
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

-- An unknown is immobile throughout, or nowhere.
local function settle_mobility(spec)
  local zeros = 0
  for _, entry in ipairs(spec.beta) do zeros = zeros + (entry == 0 and 1 or 0) end
  if zeros == #spec.beta then
    spec.beta = 0
  elseif zeros > 0 then
    check.fail("beta is 0 in only some layers; an immobile unknown has beta = 0 in all of them, so "
      .. "give those layers a small positive beta")
  end
end

local function read_coefficients(spec, given, in_system)
  local context =
    { edges = spec.edges, variables = spec.unknown and spec.variables, in_system = in_system }
  for _, field in ipairs(specification.COEFFICIENTS) do
    context.made = {}
    local value = DEFAULTS[field]
    if field == "f" and not has_exact(given) then value = 0 end
    if given[field] ~= nil then value = coefficient.read(context, field, given[field]) end
    if given.layers then value = coefficient.read_layers(context, field, given.layers, value) end
    spec[field] = value
  end
  spec.double_only = context.double_only
  if in_system and type(spec.beta) == "table" then settle_mobility(spec) end
  if spec.derivative and not spec.exact then
    check.fail("derivative is given without exact; it is the derivative of the exact solution")
  end
end

--- The specification of a problem. It shares no table with `given`.
---@param given table the user's fields, with their names checked
---@param of_system ife.Variables? if it is an entry of a system
---@return table
function specification.read(given, of_system)
  local name = given.unknown ~= nil and unknowns().read_name(given.unknown) or nil
  local variables = of_system or name and unknowns().variables { name }
    or { names = {}, by_name = {} }
  local spec = layout.read(given, variables)
  spec.unknown = name
  spec.from_thicknesses = given.layers ~= nil
  spec.geometry = "slab"
  if given.geometry ~= nil then
    spec.geometry = check.choice("geometry", given.geometry, fields.choices.geometry)
  end
  spec.curvature = CURVATURE[spec.geometry]
  read_coefficients(spec, given, of_system ~= nil)
  read_ends(spec, given)
  spec.is_general = variables.are_used -- it needs the engine for nonlinear problems
  return spec
end

return specification
