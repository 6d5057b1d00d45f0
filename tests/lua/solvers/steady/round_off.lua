-- Digits are kept on fine meshes, at high contrast, in slivers and in any units.
local rand = require "support.random"
local numerics = require "support.numerics"
local paper = require "support.paper"
local shell = require "support.shell"

test("a million elements lose nothing", function()
  local errors = paper.one_interface:solve { n = 1e6, degree = 3 }:errors()
  for _, norm in ipairs { "node", "linf", "lobatto", "gauss", "l2", "h1" } do
    expect.below(errors[norm], 1e-14)
  end
end)

test("nor do fine meshes with varying coefficients, curvature, strong terms or flux ends",
  function()
  for _, fields in ipairs {
    { beta = "1 + x^2", gamma = "sin(3*x)", c = "1 + x" }, { geometry = "sphere", c = 2 },
    { c = 1e7 }, { gamma = 1e4 }, { c = -30 },
      { c = 1, left = { flux = 0 }, right = { flux = -sin(1) } },
  } do
    fields.exact = cos
    local u = ife.problem(fields):solve { n = 1e5, degree = 3 }
    expect.equal(u.warnings, {})
    expect.below(u:error("node"), 2e-14)
  end
end)

-- With f = 1 the flux is F - (x - a), and u follows by sums in which nothing cancels.
local function diffusion_samples(edges, beta, right)
  local a, resistance, moment, samples = edges[1], 0, 0, {}
  for k = 1, #beta do
    local part = (edges[k + 1] - edges[k]) / beta[k]
    resistance, moment =
      resistance + part, moment + part * ((edges[k] - a) + (edges[k + 1] - a)) / 2
  end
  local flux, u = (right + moment) / resistance, 0
  for k = 1, #beta do
    local function at(x)
      return u + (x - edges[k]) / beta[k] * (flux - ((edges[k] - a) + (x - a)) / 2)
    end
    local middle = edges[k] + (edges[k + 1] - edges[k]) * 0.37
    for _, x in ipairs { edges[k], middle, edges[k + 1] } do
      samples[#samples + 1] = { x, x == edges[k + 1] and "-" or "+", at(x), flux - (x - a) }
    end
    u = at(edges[k + 1])
  end
  return samples
end

local function check_diffusion(edges, beta, options, bound, right)
  local u =
    ife.problem { domain = { edges[1], edges[#edges] }, beta = beta, f = 1, right = right or 0,
    interfaces = { table.unpack(edges, 2, #edges - 1) } }:solve(options)
  expect.equal(u.warnings, {})
  expect.below(max(numerics.relative_errors(u, diffusion_samples(edges, beta, right or 0))), bound)
end

test("u and the flux keep their digits at contrasts up to 1e12, in the stiff layers too", function()
  rand.each(150, function()
    local edges = numerics.edges(0, rand.positions(random(1, 6), 0, 1), 1)
    local beta =
      rand.list(#edges - 1, function() return rand.one_of { 1, 1e12, rand.magnitude(0, 12) } end)
    local n, degree = rand.one_of { 1, 2, 7, 100, 20000 }, random(2, 8)
    check_diffusion(edges, beta, { n = n, degree = degree, method = "enriched" }, 1e-12)
    check_diffusion(edges, beta, { n = n, degree = degree }, 1e-9)
    check_diffusion(edges, beta, nil, 1e-12)
  end)
end)

test("an interface on a node, or any few ulps from one", function()
  for _, method in ipairs { "ife", "enriched" } do
    for _, beta in ipairs { { 1, 5 }, { 1, 1e12 }, { 1e12, 1 } } do
      for _, x in ipairs { 0.5, 0.5 + 2 ^ -53, 0.5 - 2 ^ -54, 0.5 + 1e-12, 1e-17, -1e-100,
        1 - 2 ^ -53 } do
        check_diffusion({ -1, x, 1 }, beta, { n = 8, degree = 4, method = method }, 1e-10, 1)
      end
    end
  end
  local u = ife.problem { domain = { -1, 1 }, interfaces = 5e-324, beta = { 1, 3 },
    right = 4 }:solve { n = 2 }
  expect.close({ u(5e-324), u:derivative(5e-324, "-"), u:derivative(5e-324) }, { 3, 3, 1 }, 1e-14)
end)

test("a layer one ulp thick", function()
  for _, method in ipairs { "ife", "enriched" } do
    check_diffusion({ 0, 0.3, 0.3 + 2 ^ -54, 1 }, { 1, 1e-16, 2 },
      { n = 4, degree = 3, method = method }, 1e-12)
  end
end)

test("nanometres in metres, and a domain far from zero", function()
  for _, options in ipairs { {}, { n = 1000, degree = 3, method = "enriched" }, { n = 30000 } } do
    check_diffusion({ 0, 3e-9, 4e-9, 1e-8 }, { 1e-18, 1e-9, 3e-20 }, options, 1e-12)
    check_diffusion({ 1e6, 1e6 + 0.3, 1e6 + 0.4, 1e6 + 1 }, { 1, 1e6, 3 }, options, 1e-12)
    check_diffusion({ -1e20, 3e19, 1e21 }, { 1e30, 1e25 }, options, 1e-12)
  end
end)

test("a small difference on a large level keeps its flux", function()
  local u = ife.problem { interfaces = 0.3, beta = { 1e9, 1e12 }, f = 1, left = 300,
    right = 300 }:solve { n = 50 }
  expect.close(u:flux(0), diffusion_samples({ 0, 0.3, 1 }, { 1e9, 1e12 }, 0)[1][4], 1e-14)
end)

test("a cell's interior may be singular when the problem is not", function()
  -- At degree 2, the bubble alone has the eigenvalue 10 / h^2.
  for n = 1, 4 do
    local u =
      ife.problem { c = -10 * n * n, exact = "x^2 + 1", right = { flux = 2 } }:solve { n = n }
    expect.below(u:error("linf"), 1e-13)
  end
end)

test("a solution may vanish at every node", function()
  for _, c in ipairs { 0, 1, -9.9, -50, 1e6 } do
    for n = 1, 4 do
      for _, exact in ipairs { "sin(pi*x)", "sin(2*pi*x)", "sin(4*pi*x)", "1 - cos(4*pi*x)" } do
        local u =
          ife.problem { c = c, exact = exact, left = 0, right = 0 }:solve { n = n, degree = 32 }
        expect.equal(u.warnings, {})
        expect.below(u:error("linf"), 1e-10)
      end
    end
  end
end)

test("results do not depend on the number of threads", function()
  local script = [[
    local u = ife.problem{interfaces = 0.3, beta = {"1 + x", 5}, gamma = sin, c = 1, f = exp}
    u = u:solve{n = 50000, degree = 3, method = "enriched"}
    local v = ife.problem{exact = "sin(9*x)", c = 1}:solve{n = 50000, degree = 1}
    print(("%a %a %a %a %a"):format(u(0.4), u:flux(0.9), u:integral(), v:error"l2",
      v:error"gauss"))]]
  local one = shell.run("OMP_NUM_THREADS=1 ife -", script)
  shell.contains(one.out, "0x")
  for _, threads in ipairs { 2, 5 } do
    expect.equal(shell.run("OMP_NUM_THREADS=" .. threads .. " ife -", script).out, one.out)
  end
end)
