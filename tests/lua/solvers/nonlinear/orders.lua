-- On a given mesh, nonlinear problems converge at the paper's orders.
local paper = require "support.paper"

local function reacting(fields)
  fields.unknown = "u"
  return paper.problem({ 1 / 3 }, { 1, 5 }, fields)
end

-- The interface lies a third of the way through its element on both meshes.
local MESHES = { 16, 64 }

local function expect_orders(study, orders)
  for norm, order in pairs(orders) do expect.close(study.rates[norm], order, 0.25) end
end

test("ife is superconvergent with a nonlinear reaction", function()
  for _, fields in ipairs { { c = "1 + u^2" }, { c = "exp(u)", gamma = 0 } } do
    expect_orders(reacting(fields):study { n = MESHES, degree = 2 },
      { l2 = 3, h1 = 2, lobatto = 4, gauss = 3, node = 4 })
  end
end)

test("enriched is the default where beta depends on the unknown, and has full order", function()
  local p = ife.problem { unknown = "u", interfaces = 1 / 3, beta = { "1 + u^2", "5 + 5*u^2" },
    exact = { "sin(3*x - 1)", "sin(3*x - 1)/5" } }
  expect.equal({ p:solve { n = 4 }.method, reacting { c = "u" }:solve { n = 4 }.method },
    { "enriched", "ife" })
  for degree = 1, 3 do
    expect_orders(p:study { n = MESHES, degree = degree }, { l2 = degree + 1, h1 = degree })
  end
end)

if not package.preload["ife.engine_quad"] then return end

test("quad precision shows the orders below the round-off of double", function()
  local study = reacting { c = "1 + u^2" }:study { n = MESHES, degree = 5, precision = "quad" }
  expect_orders(study, { l2 = 6, lobatto = 7, gauss = 6, node = 7 })
  expect.below(study.rows[2].node, 1e-20)
end)

test("quad precision reaches 1e-28 from a poor guess, with data given by hand", function()
  local u = ife.problem { unknown = "u", f = "-2*u^3", left = 1, right = 0.5,
    exact = "1/(1 + x)" }:solve { n = 8, degree = 20, precision = "quad", guess = 0 }
  expect.below(u:error("linf"), 1e-28)
end)
