-- p:eigs against closed forms, and its modes against their definition.
local integrate = require("support.numerics").integrate
local shooting = require "support.shooting"

local INSULATED = { flux = 0 }

local function silent(problem, options)
  local e = ife.problem(problem):eigs(options)
  expect.equal(e.warnings, {})
  return e
end

local function expect_values(e, formula, tol)
  for k, value in ipairs(e.values) do
    expect.close(value, formula(k), (tol or 1e-12) * abs(formula(k)))
  end
end

local function string_value(k) return (k * pi) ^ 2 end

test("a string has six eigenvalues by default, and its modes are sines", function()
  local e = silent {}
  expect.equal({ #e.values, #e.modes }, { 6, 6 })
  expect_values(e, string_value)
  expect.below(e.estimate, 1e-10)
  for k, u in ipairs(e.modes) do
    for x = 0, 1, 1 / 37 do
      expect.close(u(x), sqrt(2) * sin(k * pi * x), 1e-10)
      expect.close(u:flux(x), sqrt(2) * k * pi * cos(k * pi * x), 1e-10 * k * pi)
    end
  end
end)

test("a hundred eigenvalues", function()
  expect_values(silent({}, { count = 100 }), string_value)
end)

test("sources, end values, jumps and exact count as zero", function()
  local loaded = silent { interfaces = { { at = 0.4, jump = 2, flux_jump = 3 } }, exact = "x^2",
    f = function(x, t) return x * t end, left = function(t) return t end, right = 5 }
  expect_values(loaded, string_value)
  expect.close(loaded.modes[1](0.4, "-"), loaded.modes[1](0.4, "+"))
end)

test("insulated ends give exactly 0, with a constant mode", function()
  for _, options in ipairs { {}, { count = 1 }, { n = 50, degree = 8 } } do
    local e = silent({ left = INSULATED, right = INSULATED, capacity = 4 }, options)
    expect_values(e, function(k) return string_value(k - 1) / 4 end)
    expect.close(e.modes[1] { 0, 0.3, 1 }, { 0.5, 0.5, 0.5 })
  end
end)

test("an enormous h fixes an end", function()
  local cooled = { h = 1e300, ambient = 0 }
  expect_values(silent { left = cooled, right = cooled }, string_value)
end)

test("negative eigenvalues, and one that cancels to 0", function()
  expect_values(silent { c = -4 * pi ^ 2 }, function(k) return (k * k - 4) * pi ^ 2 end)
end)

test("a huge constant in c shifts the eigenvalues and needs no finer mesh", function()
  local e = silent { c = -1e12 }
  expect_values(e, function(k) return string_value(k) - 1e12 end, 1e-14)
  expect.below(e.modes[1].n, 2 * silent({}).modes[1].n)
end)

test("spheres and cylinders, centre included", function()
  local sphere = silent { geometry = "sphere" }
  expect_values(sphere, string_value)
  expect.close(sphere.modes[2] { 0, 0.3 }, { sqrt(8) * pi, sqrt(2) * sin(0.6 * pi) / 0.3 }, 1e-9)
  -- The eigenvalues of a disc are the squares of the zeros of J_0.
  for _, value in ipairs(silent { geometry = "cylinder" }.values) do
    local function integrand(angle) return cos(sqrt(value) * sin(angle)) end
    expect.close(integrate(integrand, { 0, 1, 2, pi }), 0)
  end
end)

test("hydrogen, the oscillator and Morse's potential, in boxes far too wide", function()
  expect_values(silent { geometry = "sphere", domain = { 0, 500 }, c = "-2/x" },
    function(k) return -1 / k ^ 2 end)
  expect_values(silent({ domain = { -1000, 1234 }, c = "x^2" }, { count = 20 }),
    function(k) return 2 * k - 1 end)
  expect_values(silent { domain = { -30, 60 }, c = "100*(exp(-2*x) - 2*exp(-x))" },
    function(k) return -(10.5 - k) ^ 2 end)
end)

test("convection, up to where its integrating factor overflows", function()
  for _, gamma in ipairs { 1, -60, 900 } do
    local e = silent { gamma = gamma }
    expect_values(e, function(k) return string_value(k) + gamma ^ 2 / 4 end)
    local u = e.modes[1]
    expect.close(u(0.25) / u(0.75) * exp(gamma / 4), 1, 1e-9)
  end
  expect_values(silent { domain = { -12, 12 }, gamma = "x", left = INSULATED, right = INSULATED },
    function(k) return k - 1 end)
  expect.error(function() ife.problem { gamma = 1100 }:eigs() end, "gamma is too strong")
  expect.error(function() ife.problem { gamma = -1e300 }:eigs() end, "overflows")
end)

test("an eigenvalue that is exponentially small keeps its digits", function()
  local lowest = silent { gamma = 100, left = INSULATED }.values[1]
  expect.close(lowest / (1e4 * exp(-100)), 1, 1e-10)
end)

test("nanometres and joules, far from the origin", function()
  local beta, width, from = 6.1e-39, 2 ^ -27, 2 ^ -10
  local e = silent { domain = { from, from + width }, beta = beta, c = 1e-22 }
  expect_values(e, function(k) return 1e-22 + beta * string_value(k) / width ^ 2 end)
  expect.close(e.modes[1](from + width / 2) / sqrt(2 / width), 1, 1e-10)
end)

test("a stiff sliver changes nothing", function()
  for _, width in ipairs { 2 ^ -53, 1e-200 } do
    local problem = { domain = { -0.3, 0.7 }, interfaces = { 0, width }, beta = { 1, 1e12, 1 } }
    expect_values(silent(problem), string_value)
    expect_values(silent(problem, { n = 7, degree = 14 }), string_value)
  end
end)

test("the flux of a mode keeps its digits in a stiff layer", function()
  -- The stiff half moves as one mass, so its flux falls linearly to the free end.
  local e = silent { interfaces = 0.5, beta = { 1, 1e14 }, right = INSULATED }
  for k, u in ipairs(e.modes) do
    expect.close(u:flux(0.75) / (e.values[k] * u(1) * 0.25), 1, 1e-10)
  end
end)

test("an eigenvalue may be one of an element's own", function()
  expect_values(silent({}, { count = 4, n = 1, degree = 32 }), string_value)
  local e = silent({}, { count = 9, n = 3, degree = 24 })
  expect_values(e, string_value)
  expect.close(e.modes[6](0.1), sqrt(2) * sin(0.6 * pi), 1e-11)
end)

test("modes have unit norm, start upwards and meet the interface conditions", function()
  local capacity = { function(x) return 1 + x end, function() return 0 end, exp }
  for m, geometry in pairs { [0] = "slab", "cylinder", "sphere" } do
    local problem = { domain = { 1, 2 }, geometry = geometry, beta = { "x", 3, 0.5 },
      gamma = { 2, "-x", 0 }, capacity = capacity, right = { h = 2, ambient = 1 },
      interfaces = { { at = 1.3, partition = 3, resistance = 0.2 },
        { at = 1.6, partition = 0.1 } } }
    for _, options in ipairs { { count = 3 }, { count = 3, n = 4, degree = 16 } } do
      for _, u in ipairs(silent(problem, options).modes) do
        local function density(x, layer) return capacity[layer](x) * u(x) ^ 2 * x ^ m end
        expect.close(integrate(density, { 1, 1.3, 1.6, 2 }), 1, 1e-10)
        expect.below(0, u:flux(1))
        expect.close(u(1.3, "+"), 3 * u(1.3, "-") + 0.2 * u:flux(1.3, "-"), 1e-9)
        expect.close(u:flux(1.6, "-"), u:flux(1.6, "+"), 1e-9)
        expect.close(u:flux(2), -2 * u(2), 1e-9)
      end
    end
  end
end)

test("where capacity is zero, c may be negative enough to oscillate", function()
  local e = silent { interfaces = 0.5, capacity = { 0, 1 }, c = { -100, 0 } }
  for _, value in ipairs(e.values) do
    local k = sqrt(abs(value))
    expect.close(10 / tan(5) + k / (value < 0 and tanh or tan)(k / 2), 0, 1e-9)
  end
  expect.below(e.values[1], 0)
  for k = 2, 6 do expect.equal(floor(sqrt(e.values[k]) / (2 * pi)), k - 1) end
end)

test("a deep mode is not stopped by a heavy layer in which the top one oscillates", function()
  local problem = { domain = { 0, 3 }, interfaces = { { at = 1 }, { at = 2 } },
    beta = { 1e-2, 1e5, 2e4 }, c = { 0, 8e5, -2e5 }, capacity = { 1e4, 0, 2e-4 } }
  shooting.confirm(problem, silent(problem).values, 1e-10, 12)
end)

local function wells(count, spacing)
  local problem, edges = { domain = { 0, spacing + count * (1 + spacing) }, interfaces = {},
    c = { 100 } }, { 0 }
  for k = 1, 2 * count do
    edges[k + 1] = edges[k] + (k % 2 == 1 and spacing or 1)
    problem.interfaces[k], problem.c[k + 1] = { at = edges[k + 1] }, k % 2 == 1 and 0 or 100
  end
  edges[#edges + 1] = problem.domain[2]
  return problem, edges
end

local function expect_orthonormal(modes, edges)
  for j, u in ipairs(modes) do
    for k = 1, j do
      local overlap = integrate(function(x) return u(x) * modes[k](x) end, edges)
      expect.close(overlap, j == k and 1 or 0, 1e-10)
    end
  end
end

test("identical wells give every member of each cluster, with orthogonal modes", function()
  for _, spacing in ipairs { 0.5, 2, 3, 3.5, 8 } do
    local problem, edges = wells(3, spacing)
    for _, options in ipairs { { count = 5 }, { count = 4, n = 200, degree = 10 } } do
      local e = silent(problem, options)
      shooting.confirm(problem, e.values, 1e-11, 12)
      for k = 2, #e.values do assert(e.values[k - 1] <= e.values[k], "out of order") end
      expect_orthonormal(e.modes, edges)
    end
  end
end)

test("each of forty identical wells gets one mode's worth", function()
  local problem, edges = wells(40, 16)
  local e, one = silent(problem, { count = 41 }), silent(wells(1, 16), { count = 2 })
  expect_values(e, function(k) return one.values[k <= 40 and 1 or 2] end)
  for well = 1, 40 do
    local sum = 0
    for k = 1, 40 do sum = sum + e.modes[k](edges[2 * well] + 0.5) ^ 2 end
    expect.close(sum, one.modes[1](16.5) ^ 2, 1e-9)
  end
end)

test("compartments that barely touch have tiny eigenvalues of their own", function()
  local e = silent({ domain = { 0, 2 }, left = INSULATED, right = INSULATED,
    interfaces = { { at = 1, resistance = 1e30 } } }, { count = 4 })
  expect_values(e, function(k) return ({ 0, 2e-30, pi ^ 2, pi ^ 2 })[k] end)
  expect_orthonormal(e.modes, { 0, 1, 2 })
end)

test("eigenvalues converge from above with order 2p", function()
  local p = ife.problem { interfaces = { { at = 1 / 3, resistance = 0.1 } }, beta = { "1 + x", 5 },
    gamma = 1, c = { 0, 4 }, capacity = { 2, "1 + x^2" } }
  local exact = p:eigs { count = 5 }.values[5]
  for degree, n in ipairs { 64, 64, 16, 16 } do
    local function miss(elements)
      return p:eigs { count = 5, n = elements, degree = degree }.values[5] - exact
    end
    expect.close(log(miss(n) / miss(4 * n), 4), 2 * degree, 0.35)
  end
end)

test("nodes, every method, and a degree that is kept", function()
  local problem = { interfaces = 0.3, beta = { 1, 5 }, gamma = 2 }
  local want = silent(problem, { count = 1 }).values[1]
  local given = silent(problem, { count = 1, nodes = { 0, 0.1, 0.5, 1 }, degree = 10 })
  expect.close(given.values[1], want, 1e-11)
  expect.equal({ given.modes[1].method, given.modes[1].n, given.estimate }, { "enriched", 3 })
  for method, tol in pairs { ife = 1e-6, fem = 1e-2 } do
    local e = silent(problem, { count = 1, n = 128, method = method })
    expect.close(e.values[1] / want, 1, tol)
    expect.equal(e.modes[1].method, method)
  end
  local kept = silent(problem, { count = 1, degree = 2, tol = 1e-8 })
  expect.equal(kept.modes[1].degree, 2)
  expect.close(kept.values[1] / want, 1, kept.estimate)
end)

test("round-off stays small on a fine mesh", function()
  expect_values(silent({}, { count = 2, n = 30000 }), string_value, 1e-11)
end)

test("Morse's levels, however far the wall's exponential rises", function()
  for _, reach in ipairs { 30, 100, 150 } do
    local e = ife.problem { domain = { -reach, 100 }, c = "9*exp(-2*x) - 18*exp(-x)" }
      :eigs { count = 3 }
    expect.equal(e.warnings, {})
    expect.close(e.values, { -6.25, -2.25, -0.25 }, 1e-10)
  end
end)

test("a narrow well is not lost beside a wall that is vastly higher", function()
  local e = ife.problem { domain = { -60, 20 }, c = "exp(-2*(x + 10)) - 2e4/cosh(100*(x - 3.3))^2" }
    :eigs { count = 1 }
  expect.close(e.values[1], -1e4, 1e-6)
end)
