-- Quad precision: the same engine over binary128, with errors that are true to about 1e-30.
local paper = require "support.paper"

local p = paper.one_interface

if not package.preload["ife.engine_quad"] then
  return test("a build without quad precision says so", function()
    expect.error(function() p:solve { n = 8, precision = "quad" } end, "built without")
  end)
end

local function quad(options)
  options.precision = "quad"
  return options
end

test("it agrees with double where that is good enough", function()
  for _, method in ipairs { "ife", "enriched", "fem" } do
    local single, both =
      p:solve { n = 8, method = method }, p:solve(quad { n = 8, method = method })
    expect.close(both:errors(), single:errors(), 2e-15)
    expect.below(single:error("linf", { against = both }), 1e-15)
    expect.below(both:error("h1", { against = single }), 1e-15)
    expect.equal(math.type(both(0.3)), "float")
  end
end)

test("pure diffusion is exact at the nodes to 1e-32, though the constants are doubles", function()
  local diffusion = paper.two_interfaces:with { gamma = 0, c = 0 }
  for _, mesh in ipairs { quad { n = 7, degree = 3 },
    quad { nodes = { 0, 0.1, 0.7, 1 }, degree = 32 },
    quad { n = 20000, degree = 1 } } do
    local u = diffusion:solve(mesh)
    expect.equal(u.warnings, {})
    expect.below(u:error("node"), 1e-32)
    expect.below(u:error("linf", { against = diffusion:interpolate(mesh) }), 1e-31)
  end
end)

test("every condition, geometry and function reaches 1e-30", function()
  for _, geometry in ipairs { "slab", "cylinder", "sphere" } do
    local u = ife.problem { geometry = geometry, domain = { 1, 2 }, beta = { "1 + x^0.3", 7 },
      interfaces = { at = 1.3, resistance = 0.2, partition = 3 }, gamma = "atan(x)", c =
        { -40, "tanh(x)" },
      exact = { "erf(x)*log(x)", "x^0.7/3 + asin(x/4)" }, right = { h = 3 },
    }:solve(quad { n = 6, degree = 24, method = "enriched" })
    for _, value in pairs(u:errors()) do expect.below(value, 1e-30) end
  end
end)

test("the banded solver and the automatic mesh too", function()
  local resonant = ife.problem { c = -40, exact = "x^2 + 1" } -- each bubble is, on two elements
  expect.below(resonant:with { right = { flux = 2 } }:solve(quad { n = 2 }):error("linf"), 1e-32)
  expect.error(function() resonant:solve(quad { n = 2 }) end, "singular")
  local u = p:solve(quad { tol = 1e-28 })
  expect.equal(u.warnings, {})
  expect.below(u:error("linf"), 1e-28)
end)

test("the roots are quad: superconvergence goes on below double's round-off", function()
  local study = paper.problem({ 1 / 3 }, { 1, 5 }):study(quad { n = { 16, 64 }, degree = 8 })
  expect.below(study.rows[2].lobatto, 1e-28)
  expect.close({ study.rates.lobatto, study.rates.gauss }, { 10, 9 }, 0.1)
  local options = { degree = 20, interfaces = 0.15, beta = { 1, 1e9 } }
  local single = ife.basis(options)
  expect.close(ife.basis(quad(options)):points("lobatto"), single:points("lobatto"), 1e-14)
end)

test("what Lua would compute in double is refused, by name", function()
  local function untraceable(x) return tonumber(("%.17g"):format(x)) end
  expect.error(function() p:with { gamma = { 1, untraceable } }:solve(quad { n = 4 }) end,
    "gamma[2] cannot be traced")
  expect.error(function() p:with { c = p:solve { n = 4 } }:solve(quad { n = 4 }) end,
    "c is a solution in double")
  local source = ife.problem { f = 2 }:solve(quad { n = 3 })
  expect.below(ife.problem { f = source,
    exact = "(x^4 - 2*x^3 + x)/12" }:solve(quad { n = 2, degree = 4 }):error("linf"), 1e-33)
end)
