-- A basis' matrices and Gauss rules, against integrals by another rule.
local dense = require "support.dense"
local hidden = require("support.hide").function_of_x
local numerics = require "support.numerics"
local rand = require "support.random"

local function integrals(B, edges, integrand)
  return dense.make(B.degree + 1, B.degree + 1, function(i, j)
    return numerics.integrate(function(x, k) return integrand(i - 1, j - 1, x, k) end, edges)
  end)
end

local function random_layers()
  local interfaces = rand.positions(math.random(0, 3), -1, 1)
  local beta = rand.list(#interfaces + 1, function()
    local size, slope = rand.magnitude(-1, 1), rand.one_of { 0, 0.7 }
    return function(x) return size * exp(slope * x) end
  end)
  return interfaces, beta, numerics.edges(-1, interfaces, 1)
end

test("the matrices are the integrals of the shape functions, for either method", function()
  rand.each(12, function()
    local interfaces, beta, edges = random_layers()
    local B = ife.problem { domain = { -1, 1 }, interfaces = interfaces, beta = beta }
      :solve { n = 1, degree = math.random(5), method = rand.one_of { "ife", "fem" } }:basis(1)
    expect.close(dense.of(B:stiffness()), integrals(B, edges, function(i, j, x, k)
      return beta[k](x) * B:lobatto_derivative(i, x) * B:lobatto_derivative(j, x)
    end))
    expect.close(dense.of(B:mass()),
      integrals(B, edges, function(i, j, x) return B:lobatto(i, x) * B:lobatto(j, x) end))
  end)
end)

test("the stiffness is diagonal, with the norms c_n, at the highest degree too", function()
  for _, precision in ipairs { "double", package.preload["ife.engine_quad"] and "quad" or nil } do
    local B = ife.basis { degree = 32, interfaces = 0.15, beta = { 1, 5 }, precision = precision }
    local K = B:stiffness()
    expect.close(dense.make(31, 33, function(i, j) return K(i + 2, j) / B.norm[i] end),
      dense.make(31, 33, function(i, j) return j == i + 2 and 1 or 0 end), 1e-13)
  end
end)

test("scaled by the element's width, they are the assembled ones", function()
  local problem = ife.problem { beta = { 1, 5, 2 }, c = 1, left = { flux = 0 },
    interfaces = { { at = 0.2, partition = 3 }, { at = 0.6, resistance = 0.4, partition = 2 } },
    right = { flux = 0 } }
  local mesh = { nodes = { 0, 0.3, 0.8, 1 }, degree = 3 }
  local S, B = problem:assemble(mesh), problem:solve(mesh):basis(2)
  local partition_on_left = 3
  for i = 3, 4 do
    for j, column in pairs { 4, [3] = 5, [4] = 6 } do
      expect.close(S.stiffness(i + 2, column) * partition_on_left, 4 * B:stiffness()(i, j))
      expect.close(S.mass(i + 2, column) * partition_on_left, B:mass()(i, j) / 4)
    end
  end
end)

local function moment(points, weights, power)
  local sum = 0
  for i, x in ipairs(points) do sum = sum + weights[i] * x ^ power end
  return sum
end

test("a rule of any size is exact to degree 2n - 1", function()
  rand.each(30, function()
    local interfaces, beta, edges = random_layers()
    local n = rand.one_of { 1, 2, 3, 7, 20, 32 }
    local points, weights =
      ife.basis { degree = 3, interfaces = interfaces, beta = beta }:quadrature(n)
    expect.equal({ #points, #weights }, { n, n })
    for _, power in ipairs { 0, n, 2 * n - 1 } do
      expect.close(moment(points, weights, power),
        numerics.integrate(function(x, k) return x ^ power / beta[k](x) end, edges))
    end
  end)
end)

test("an element of a solution has its own rule, in which a resistance is a point mass", function()
  local fields = { interfaces = { { at = 0.3, resistance = 0.5 } }, beta = { 1, 5 } }
  for _, unknown in ipairs { false, "T" } do
    if unknown then fields.unknown, fields.f, fields.interfaces = unknown, "exp(T)", 0.3 end
    local B = ife.problem(fields):solve { n = 4, degree = 2 }:basis(2)
    local points, weights = B:quadrature(4)
    local mass = unknown and 0 or 0.5 * 8
    expect.close(moment(points, weights, 6),
      (1 - 0.6 ^ 7) / 7 + (1 + 0.6 ^ 7) / 35 + mass * 0.6 ^ 6)
    expect.equal(B:quadrature(), B:points("gauss"))
  end
end)

test("a rule is refused beyond 32 points, or if an untraced beta has changed", function()
  local size = 1
  local B = ife.basis { beta = hidden(function(x) return size * (2 + x) end) }
  expect.error(function() B:quadrature(33) end, "n is 33")
  size = 2
  expect.error(function() B:quadrature(5) end, "beta has changed")
end)
