-- Every combination of ends, interface conditions, geometry and method, against Runge-Kutta.
local layered = require "support.layered"
local rand = require "support.random"
local numerics = require "support.numerics"

local ENDS = {
  value = function() return rand.between(-1, 1) end,
  flux = function() return { flux = rand.between(-1, 1) } end,
  convective = function() return { h = rand.magnitude(-1, 1), ambient = rand.between(-1, 1) } end,
}

local CONDITIONS = {
  { "partition", 0.3, 3 }, { "resistance", 0.01, 0.5 }, { "jump", -1, 1 }, { "flux_jump", -1, 1 },
}

-- The bits of `chosen` say which conditions the interfaces have.
local function make_fields(geometry, left, right, chosen)
  local a = left == "centre" and 0 or rand.between(0.5, 1)
  local fields = { geometry = geometry, domain = { a, a + 1 }, interfaces = {},
    left = left == "centre" and { flux = 0 } or ENDS[left](), right = ENDS[right]() }
  for k, x in ipairs(rand.positions(2, a + 0.1, a + 1)) do
    fields.interfaces[k] = { at = x }
    for bit, condition in ipairs(CONDITIONS) do
      if chosen >> (bit - 1) & 1 == 1 then
        fields.interfaces[k][condition[1]] = rand.between(condition[2], condition[3])
      end
    end
  end
  fields.beta = { rand.between(0.5, 2), function(x) return 3 + sin(2 * x) end, rand.between(1, 9) }
  fields.gamma = { rand.between(-1, 1), 0, function(x) return 1 - x end }
  fields.c = { rand.between(0.5, 2), function(x) return 1 + x end, 1 }
  fields.f = { function(x) return cos(3 * x) end, rand.between(-2, 2), 0 }
  return fields
end

local function worst_error(u, samples) return max(numerics.relative_errors(u, samples)) end

local function check_methods(fields, chosen)
  local p = ife.problem(fields)
  local samples = layered.samples(fields, layered.marching, { 0, 0.4, 1 })
  local u = p:solve()
  expect.equal(u.warnings, {})
  expect.below(worst_error(u, samples), 2e-8)
  expect.below(worst_error(p:solve { n = 7, degree = 14, method = "enriched" }, samples), 2e-8)
  -- The flux has a kink, so these two converge slowly: u as h^2 and h, the flux as h and not at
  -- all.
  local value_error, flux_error =
    numerics.relative_errors(p:solve { n = 2000, degree = 1 }, samples)
  expect.below(value_error, 2e-5)
  expect.below(flux_error, 1e-2)
  expect.below(numerics.relative_errors(p:solve { n = 500, degree = 3 }, samples), 2e-5)
  if chosen % 8 > 0 then
    expect.error(function() p:solve { n = 8, method = "fem" } end, "cannot represent")
  else
    expect.below(numerics.relative_errors(p:solve { n = 2000, method = "fem" }, samples), 1e-2)
  end
end

for _, geometry in ipairs { "slab", "cylinder", "sphere" } do
  for _, left in ipairs { "value", "flux", "convective", geometry ~= "slab" and "centre" or nil } do
    for _, right in ipairs { "value", "flux", "convective" } do
      test(("%s, %s on the left, %s on the right"):format(geometry, left, right), function()
        rand.each(16,
          function(i) check_methods(make_fields(geometry, left, right, i % 16), i % 16) end)
      end)
    end
  end
end

test("interface conditions inside elements are exact when the space holds the solution", function()
  rand.each(64, function(i)
    local fields =
      make_fields("slab", "value", rand.one_of { "value", "flux", "convective" }, i % 16)
    fields.beta[2], fields.gamma, fields.c, fields.f = 4, 0, 0, 1
    local samples = layered.samples(fields, layered.marching, { 0, 0.4, 1 })
    local u = ife.problem(fields):solve { n = random(3), degree = random(2, 5) }
    expect.equal(u.warnings, {})
    expect.below(worst_error(u, samples), 1e-12)
  end)
end)

test("interface conditions on a node", function()
  rand.each(16, function(i)
    local fields = make_fields("cylinder", "flux", "convective", i % 16)
    local nodes =
      { fields.domain[1], fields.interfaces[1].at, fields.interfaces[2].at, fields.domain[2] }
    local u = ife.problem(fields):solve { nodes = nodes, degree = 14 }
    expect.equal(u.warnings, {})
    expect.below(worst_error(u, layered.samples(fields, layered.marching, { 0, 0.4, 1 })), 1e-9)
  end)
end)

test("whatever is left out is derived from exact, in every geometry", function()
  for _, geometry in ipairs { "slab", "cylinder", "sphere" } do
    local p =
      ife.problem { geometry = geometry, domain = { 1, 2 }, beta = { "1 + x", 7 }, gamma = "x",
      interfaces = { { at = 1.3, resistance = 0.2, partition = 2 } }, c = 1,
      exact = { "sin(3*x)", "exp(-x)" }, right = { h = 3 } }
    local u = p:solve()
    expect.below(u:error("linf"), 1e-11)
    expect.equal(#u.warnings, 2)
    assert(u.warnings[1]:find("so jump was set") and u.warnings[2]:find("so flux_jump was set"))
    expect.below(p:interpolate { n = 40, degree = 4, method = "enriched" }:error("linf"), 1e-8)
  end
end)

test("a sphere's exact solution may be 0/0 at the centre", function()
  local p = ife.problem { geometry = "sphere", exact = "sin(3*x)/x" }
  for _, u in ipairs { p:solve(), p:solve { n = 8, degree = 9 } } do
    expect.equal(u.warnings, {})
    expect.close(u(0), 3, 1e-10)
    expect.below(u:error("linf"), 1e-10)
  end
end)

test("c may be 1/x at the centre of a sphere", function()
  local u = ife.problem { geometry = "sphere", c = "2/x", exact = exp }:solve()
  expect.equal(u.warnings, {})
  expect.below(u:error("linf"), 1e-10)
end)

test("layers by thickness take the problem's coefficients as defaults", function()
  local u = ife.problem { origin = 1, beta = 2, left = 1,
    layers = { { thickness = 0.1 }, { thickness = 0.2, beta = 4, resistance = 0.3 },
      { thickness = 0.4 } },
  }:solve()
  local flux = -1 / (0.05 + 0.05 + 0.3 + 0.2)
  expect.close(u:flux(1.7), flux, 1e-14)
  expect.close(u(1.3, "+") - u(1.3, "-"), 0.3 * flux, 1e-14)
end)

test("an interface of layers is found where its thicknesses add up to, to round-off", function()
  local u = ife.problem { right = 1,
    layers = { { thickness = 0.1 }, { thickness = 0.2, partition = 2 },
      { thickness = 0.3 } } }:solve()
  for _, x in ipairs { 0.3, 0.1 + 0.2 } do expect.close(u(x, "+") / u(x, "-"), 2, 1e-14) end
end)

test("the integral carries the weight x^m", function()
  for m, geometry in pairs { [0] = "slab", "cylinder", "sphere" } do
    local u = ife.problem { geometry = geometry, exact = "1 - x^2" }:solve { n = 3 }
    local function primitive(x) return x ^ (m + 1) / (m + 1) - x ^ (m + 3) / (m + 3) end
    expect.close(u:integral(), primitive(1), 1e-15)
    expect.close(u:integral(0.9, 0.2), primitive(0.2) - primitive(0.9), 1e-15)
  end
end)
