-- Random nonlinear problems and systems whose solutions are chosen first.
--
-- Every datum is a formula. Its value on the solution comes from substituting text, and every
-- derivative is written out by hand, so the data owe nothing to the engine's differentiation.
-- Templates are dimensionless: $x and $t are position and time, $u is the unknown, $v another one,
-- $p the unknown's slope and $r its value on the right, each over its unit; # is a random weight.
local numerics = require "support.numerics"
local rand = require "support.random"

local manufactured = {}

local GEOMETRIES = { [0] = "slab", "cylinder", "sphere" }

-- Reactions absorb and couplings are weak, so that the chosen solution is the only one nearby.
local TEMPLATES = {
  gamma = { "0", "#", "#*$u", "#*sin($v)", "0.3*#*tanh($p)", "#*cos($t + $x)" },
  c = { "1", "1 + #*$u^2", "1 + #*exp($u/2)", "1 + 0.2*#*sin($p)", "1 + #*sin($t)^2",
    "1 + 0.3*#*cos($v)" },
  capacity = { "1", "0.5 + #*$u^2", "1 + #*sin($t + $x)^2", "exp(0.5*#*$v)" },
  f = { "0", "-#*$u^3", "-#*sinh($u)", "0.3*#*sqrt(1 + $p^2)", "0.3*#*sin($v + $t)",
    "-#*$u*abs($u)" },
  outflow = { "#*$u", "#*($u + $u^3)", "#*exp($u)*(2 + sin($t))", "$u + 0.2*#*$v" },
  h = { "1 + #", "20 + #*$u^2", "2 + #*sin($t)" },
  ambient = { "0", "-#*$u^3", "0.3*#*sin($v)" },
  partition = { "1", "0.5 + #", "1 + 0.2*#*$u^2", "1 + 0.1*#*sin($r)", "1 + 0.5*#*sin($t)" },
  resistance = { "0", "0.3*#", "0.1*#*(1 + 0.01*$u^2)", "0.1*#/(1 + 0.01*$r^2)",
    "0.1*#*(2 + sin($t))" },
  jump = { "0", "0.3*#*tanh($u)", "-0.3*#*$r", "0.1*#*sin($v)" },
  flux_jump = { "0", "#*$u^3", "#*sinh($r)", "0.2*#*$v*cos($t)" },
}

-- Like string.format, with numbers in full and everything in parentheses.
local function formula(pattern, ...)
  local parts = { ... }
  for i, part in ipairs(parts) do
    parts[i] = (type(part) == "number" and "(%.17g)" or "(%s)"):format(part)
  end
  return pattern:format(table.unpack(parts))
end

local function template(name)
  return (rand.one_of(TEMPLATES[name]):gsub("#", function()
    return formula("%s", rand.between(0.1, 1))
  end))
end

local function fill(text, values) return (text:gsub("%$(%a)", values)) end

local function compile(text) return assert(load("local x, t = ... return " .. text)) end

-- level + height cos(wave x + phase) cos(pace t + 0.5), which is even in a layer at the centre.
local function random_profile(is_central)
  local level, height = rand.between(0.7, 1.3), rand.between(0.2, 0.6)
  local wave, pace = rand.between(1, 7), rand.between(0.5, 4)
  local angle = formula("%s*$x + %s", wave, is_central and 0 or rand.between(0, 6))
  local swing = formula("%s*cos(%s*$t + 0.5)", height, pace)
  return {
    value = formula("(%s + %s*cos(%s))", level, swing, angle),
    slope = formula("(-%s*%s*sin(%s))", wave, swing, angle),
    curvature = formula("(-%s*%s*cos(%s))", wave ^ 2, swing, angle),
    rate = formula("(-%s*sin(%s*$t + 0.5)*cos(%s))", height * pace, pace, angle),
  }
end

-- beta, and its total derivative with respect to x, in which $q is the slope of $v.
local function random_beta()
  local size, weight = rand.magnitude(-0.5, 1), rand.between(0.1, 1)
  local choice = rand.one_of {
    { "1 + 0*%s", "0*%s" },
    { "1 + %s*$u^2", "2*%s*$u*$p" },
    { "1 + %s*$x^2*(1 + sin($t))", "2*%s*$x*(1 + sin($t))" },
    { "1 + %s*exp($u)*(2 + cos($t))/3", "%s*exp($u)*$p*(2 + cos($t))/3" },
    { "1 + 0.3*%s*sin($v)", "0.3*%s*cos($v)*$q" },
  }
  return formula("%s*%s", size, formula(choice[1], weight)),
    formula("%s*%s", size, formula(choice[2], weight))
end

-- The template on the solution, in layer k, as a template in $x and $t.
local function on_solution(text, unknown, k)
  local own, other = unknown.profiles[k], unknown.partner.profiles[k]
  local right = unknown.profiles[k + 1] or own
  return fill(text, { u = own.value, p = own.slope, v = other.value, q = other.slope,
    r = right.value })
end

-- A formula that has the form of `text`, and equals `target` on the solution.
local function matched(text, target, unknown, k)
  return formula("%s + %s", text, on_solution(formula("%s - %s", target, text), unknown, k))
end

local function flux(unknown, k)
  return on_solution(formula("%s*$p", unknown.betas[k]), unknown, k)
end

-- The formula for the engine, in real units. `at` fixes the position, for an end or an interface.
local function with_units(case, unknown, unit, text, at)
  local name, partner = unknown.name, unknown.partner
  local written = formula("%s*%s", unit, fill(text, {
    x = at and formula("%s", at) or formula("(x/%s)", case.length),
    t = case.in_time and formula("(t/%s)", case.duration) or "0",
    u = formula("(%s/%s)", name, unknown.unit),
    r = formula("(%s/%s)", name .. "_right", unknown.unit),
    p = formula("(%s/%s)", name .. "_x", unknown.unit / case.length),
    v = formula("(%s/%s)", partner.name, partner.unit),
  }))
  local varies = text:find "%$[urpv]" or case.in_time and text:find "%$t"
  return (varies or not at) and written or compile(written)()
end

local function add_layer(case, unknown, fields, k)
  local profile, beta, beta_slope = unknown.profiles[k], random_beta()
  local gamma, c, capacity = template "gamma", template "c", template "capacity"
  local divergence = formula("%s*$p + %s*%s + %s*%s*$p/$x", beta_slope, beta, profile.curvature,
    case.curvature, beta)
  local balance = formula("%s*%s - %s + %s*$p + %s*$u", capacity,
    case.in_time and profile.rate or 0, divergence, gamma, c)
  local per_area = unknown.conductivity / case.length ^ 2
  local function set(name, unit, text)
    fields[name] = fields[name] or {}
    fields[name][k] = with_units(case, unknown, unit, text)
  end
  unknown.betas[k] = beta
  set("beta", unknown.conductivity, beta)
  set("gamma", per_area * case.length, gamma)
  set("c", per_area, c)
  set("capacity", per_area * case.duration, capacity)
  if case.derived then
    set("exact", unknown.unit, profile.value)
  else
    set("f", per_area * unknown.unit, matched(template "f", balance, unknown, k))
  end
end

local function random_end(case, unknown, k, at, normal)
  local conductance = unknown.conductivity / case.length
  local function datum(unit, text) return with_units(case, unknown, unit, text, at) end
  local kind = rand.one_of { "value", "flux", "transfer" }
  if kind == "value" then
    return not case.derived and datum(unknown.unit, unknown.profiles[k].value) or nil
  elseif kind == "flux" then
    local law = formula("%s*%s", -normal, template "outflow")
    return { flux = datum(conductance * unknown.unit, matched(law, flux(unknown, k), unknown, k)) }
  end
  local h = template "h"
  local target = formula("$u + %s*%s/%s", normal, flux(unknown, k), h)
  local ambient = datum(unknown.unit, matched(template "ambient", target, unknown, k))
  return { h = datum(conductance, h), ambient = not case.derived and ambient or nil }
end

local function random_interface(case, unknown, k)
  local at, conductance = case.edges[k + 1], unknown.conductivity / case.length
  local function datum(unit, text) return with_units(case, unknown, unit, text, at) end
  local partition, resistance = template "partition", template "resistance"
  local jump = formula("$r - %s*$u - %s*%s", partition, resistance, flux(unknown, k))
  local flux_jump = formula("%s - %s", flux(unknown, k + 1), flux(unknown, k))
  return {
    at = at * case.length,
    partition = datum(1, partition),
    resistance = datum(1 / conductance, resistance),
    jump = datum(unknown.unit, matched(template "jump", jump, unknown, k)),
    flux_jump = datum(conductance * unknown.unit,
      matched(template "flux_jump", flux_jump, unknown, k)),
  }
end

local function random_equation(case, unknown)
  local layers, edges = #case.edges - 1, case.edges
  local fields = { unknown = unknown.name, geometry = GEOMETRIES[case.curvature],
    domain = { edges[1] * case.length, case.length } }
  for k = 1, layers do add_layer(case, unknown, fields, k) end
  fields.interfaces = rand.list(layers - 1, function(k)
    return random_interface(case, unknown, k)
  end)
  if not case.is_solid then fields.left = random_end(case, unknown, 1, edges[1], -1) end
  fields.right = random_end(case, unknown, layers, 1, 1)
  local function by_layer(unit, text)
    return rand.list(layers, function(k) return with_units(case, unknown, unit, text(k)) end)
  end
  unknown.exact = by_layer(unknown.unit, function(k) return unknown.profiles[k].value end)
  unknown.flux = by_layer(unknown.unit * unknown.conductivity / case.length, function(k)
    return flux(unknown, k)
  end)
  return fields
end

--- A random case with a list of `equations` and of `unknowns`. The options are `count`, the number
--- of unknowns; `in_time`; and `derived`, which leaves f and the end values to come from `exact`.
function manufactured.case(options)
  local has_units = math.random(2) == 1
  local function unit(lo, hi) return has_units and rand.magnitude(lo, hi) or 1 end
  local case = { in_time = options.in_time, derived = options.derived, length = unit(-6, 3),
    duration = unit(-9, 6), curvature = math.random(0, 2) }
  local start = rand.one_of { 0, 0.3 }
  case.is_solid = start == 0 and case.curvature > 0
  case.edges = numerics.edges(start, rand.positions(math.random(0, 2), start, 1), 1)
  case.unknowns = rand.list(options.count or 1, function(j)
    return { name = "u" .. j, unit = unit(-12, 28), conductivity = unit(-12, 6), betas = {},
      profiles = rand.list(#case.edges - 1, function(k)
        return random_profile(k == 1 and case.is_solid)
      end) }
  end)
  for j, unknown in ipairs(case.unknowns) do
    unknown.partner = case.unknowns[j % #case.unknowns + 1]
  end
  case.equations = rand.list(#case.unknowns, function(j)
    return random_equation(case, case.unknowns[j])
  end)
  return case
end

--- The relative errors of u, the computed j-th unknown, and of its flux at time t.
function manufactured.errors(case, j, u, t)
  local samples, unknown = {}, case.unknowns[j]
  for k = 1, #case.edges - 1 do
    local value, exact_flux = compile(unknown.exact[k]), compile(unknown.flux[k])
    local a, b = case.edges[k] * case.length, case.edges[k + 1] * case.length
    for i = 0, 24 do
      local x = i == 24 and b or a + (b - a) * i / 24
      samples[#samples + 1] = { x, i == 0 and "+" or "-", value(x, t), exact_flux(x, t) }
    end
  end
  return numerics.relative_errors(u, samples)
end

-- One equation is solved as a problem, and its result is named as a system's would be.
local function run(case, method, options)
  if #case.equations > 1 then
    local system = ife.system(case.equations)
    return system[method](system, options)
  end
  local problem = ife.problem(case.equations[1])
  options.initial = options.initial and options.initial.u1
  local result = problem[method](problem, options)
  return { u1 = result, warnings = result.warnings }
end

--- Solves a steady case. Returns the largest error of a value or a flux, and the warnings.
function manufactured.solve(case, tol)
  local result, worst = run(case, "solve", { tol = tol }), 0
  for j, unknown in ipairs(case.unknowns) do
    worst = max(worst, manufactured.errors(case, j, result[unknown.name], 0))
  end
  return worst, result.warnings
end

--- Evolves a case. Returns the largest error of a value, and the warnings.
function manufactured.evolve(case, tol)
  local times, initial, worst = { 0.02 * case.duration, case.duration }, {}, 0
  for _, unknown in ipairs(case.unknowns) do initial[unknown.name] = unknown.exact end
  local result = run(case, "evolve",
    { tol = tol, times = times, initial = not case.derived and initial or nil })
  for j, unknown in ipairs(case.unknowns) do
    for k, t in ipairs(times) do
      worst = max(worst, (manufactured.errors(case, j, result[unknown.name][k], t)))
    end
  end
  return worst, result.warnings
end

return manufactured
