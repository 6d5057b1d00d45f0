-- The paper's theorems on the solution, and how far they carry.
local rand = require "support.random"
local paper = require "support.paper"

-- 1/3 keeps its place in its element from n to 4 n, so two rows give a clean rate.
local function rates(p, degree, options)
  local all = { n = { 16, 64 }, degree = degree, precision = "quad" }
  for name, value in pairs(options or {}) do all[name] = value end
  return p:study(all)
end

-- In double, round-off sets in before the rates have settled.
local quad_test = require("support.shell").has("quad") and test or function() end

local function expect_paper_orders(study, p)
  local orders = { node = p + 2, lobatto = p + 2, gauss = p + 1, linf = p + 1, l2 = p + 1, h1 = p }
  for norm, order in pairs(orders) do expect.rate(study, norm, min(order, 2 * p), 0.15) end
  expect.close(study.rates.linf, p + 1, 0.15)
  expect.equal(study.warnings, {})
end

quad_test("order p + 2 at Lobatto points and nodes, p + 1 for the flux at Gauss points", function()
  for degree = 1, 6 do
    expect_paper_orders(rates(paper.problem({ 1 / 3 }, { 1, 5 }), degree), degree)
  end
end)

quad_test("the same with several interfaces, and at a contrast of a million", function()
  for degree = 2, 4 do
    expect_paper_orders(rates(paper.problem({ 1 / 3, 2 / 3 }, { 1, 1e6, 30 }), degree), degree)
  end
end)

quad_test("plain elements lose all of it", function()
  local study = rates(paper.problem({ 1 / 3 }, { 1, 5 }), 3, { method = "fem" })
  local orders = { node = 1, lobatto = 1, linf = 1, l2 = 1, gauss = 0, h1 = 0.5 }
  expect.close(study.rates, orders, 0.1)
  expect.equal(study.predicted, orders)
end)

quad_test("but not when the mesh fits the interface", function()
  local study = rates(paper.problem({ 0.25 }, { 1, 5 }), 3, { method = "fem" })
  expect_paper_orders(study, 3)
  expect.rate(study, "node", 6)
  expect.equal(study.predicted.node, 6)
end)

local function random_diffusion()
  local interfaces = rand.positions(random(0, 5), 0, 1)
  local beta = rand.list(#interfaces + 1, function() return rand.magnitude(0, 12) end)
  beta[random(#beta)] = 1
  return paper.problem(interfaces, beta, { gamma = 0, c = 0 })
end

test("pure diffusion is exact at the nodes, and u_h is the interpolant", function()
  rand.each(100, function()
    local p, mesh =
      random_diffusion(), { n = random(12), degree = rand.one_of { 1, 2, 3, 5, random(32) } }
    local u = p:solve(mesh)
    expect.equal(u.warnings, {})
    expect.below(u:error("node"), 5e-15)
    expect.below(u:error("linf", { against = p:interpolate(mesh) }), 5e-15)
  end)
end)

test("on any mesh", function()
  rand.each(30, function()
    local nodes = require("support.numerics").edges(0, rand.positions(random(30), 0, 1), 1)
    expect.below(random_diffusion():solve { nodes = nodes, degree = random(4) }:error("node"),
      5e-15)
  end)
end)

test("and whatever the source, as quadrature never shows", function()
  for _, exact in ipairs { "sin(40*x)", "x^9", "exp(-((x - 0.3)/0.01)^2)", "x^2.5",
    "1/(1.01 - x)/100" } do
    for _, n in ipairs { 1, 2, 10, 100, 1000 } do
      expect.below(ife.problem { exact = exact }:solve { n = n, degree = 1 }:error("node"), 2e-13)
    end
  end
end)

-- The flux is exp(x) on both sides.
local graded = ife.problem { interfaces = 1 / 3, beta = { "1/(1 + x)", "5*exp(-x)" },
  exact = { "x*exp(x)", "(exp(2*x) - exp(2/3))/10 + exp(1/3)/3" } }

quad_test("beta may vary within layers: the nodes stay exact, and the orders hold", function()
  for degree = 1, 4 do
    for _, method in ipairs { "ife", "enriched" } do
      expect.below(graded:solve { n = 5, degree = degree, method = method }:error("node"), 2e-15)
    end
    expect_paper_orders(rates(graded:with { gamma = "1 + x", c = 2 }, degree), degree)
  end
end)

local kinked = ife.problem { interfaces = 1 / 3, beta = { 1, 5 }, c = 1, f = { 1, 0 } }

test("a kinked flux holds the paper's space to low order at every degree", function()
  for degree = 2, 4 do
    local study =
      kinked:study { n = { 16, 64 }, degree = degree, norms = { "linf", "gauss", "l2", "h1" } }
    expect.close(study.rates, { linf = 2, gauss = 1, l2 = 2.5, h1 = 1.5 }, degree == 2 and 0.2
      or 0.1)
    expect.equal(study.predicted, { linf = 2, gauss = 1, l2 = 2.5, h1 = 1.5 })
  end
end)

quad_test("the enriched space has full order there, and 2p at the nodes", function()
  local p = kinked:with { gamma = 1, interfaces = { at = 1 / 3, resistance = 0.1, flux_jump = 1 } }
  for degree = 1, 4 do
    local study = rates(p, degree, { method = "enriched" })
    expect_paper_orders(study, degree)
    expect.rate(study, "node", 2 * degree, 0.1)
  end
end)

quad_test("every predicted rate is reached, with a resistance and in curved geometries", function()
  local resistive =
    ife.problem { interfaces = { at = 1 / 3, resistance = 0.3 }, beta = { 1, 5 }, gamma = 1,
    c = 1, exact = { cos, "cos(x)/5 + 0.8*cos(1/3) - 0.3*sin(1/3)" } }
  local sphere = paper.problem({ 1 / 3 }, { 1, 5 }, { geometry = "sphere" })
  local pipe = paper.problem({ 4 / 3 }, { 1, 5 }, { geometry = "cylinder", domain = { 1, 2 } })
  for i, p in ipairs { resistive, sphere, sphere:with { geometry = "cylinder" }, pipe } do
    for degree = 1, 4 do
      for _, method in ipairs { "ife", "enriched" } do
        local study =
          rates(p, degree, { method = method, norms = require("ife.base.fields").choices.norms })
        for norm, order in pairs(study.predicted) do
          assert(study.rates[norm] > order - 0.25, ("problem %d:\n%s"):format(i, study))
        end
      end
    end
  end
end)
