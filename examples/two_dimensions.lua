-- Does the superconvergence survive in two dimensions?
--
-- The paper closes by suggesting that it does, for tensor-product elements. We solve
-- -div(beta grad u) = f on the unit square, with u = 0 on its edge and beta = beta1(x) beta2(y).
-- Two straight interfaces cut it into four materials, and the mesh fits neither. If K is a
-- direction's stiffness matrix, and M its mass matrix with the weight beta, the coefficients solve
--
--   K1 U M2 + M1 U K2 = F.
--
-- The eigenvectors V of K v = lambda M v make both matrices diagonal, and so
-- U = V1 Z V2', where Z is V1' F V2 with entry (i, j) divided by lambda1[i] + lambda2[j].
--
-- The exact solution is X(x) Y(y). Each factor solves -(beta X')' = g in one dimension, and so has
-- the right kink. Then f = g1 beta2 Y + beta1 X g2, and the choice of g decides the answer.

local MESHES = { 10, 22, 46 } -- each has the interfaces at the same places in their elements

-- One direction. The paper assumes a smooth flux, which here is a smooth g. Otherwise g jumps too.
local function direction(interface, beta, wave, is_smooth)
  local g = {}
  for k = 1, 2 do
    g[k] = function(x) return (is_smooth and 1 or beta[k]) * wave ^ 2 * sin(wave * x + 1) end
  end
  local problem = ife.problem { interfaces = interface, beta = beta, capacity = beta, f = g }
  local exact = problem:solve { tol = 1e-13 }
  return { problem = problem, exact = exact,
    weighted = problem:with { f = { beta[1] * exact, beta[2] * exact } } }
end

local function discretise(axis, mesh)
  local S, shapes = axis.problem:assemble(mesh), {}
  for j = 1, #S.load do
    local coefficients = {}
    for i = 1, #S.load do coefficients[i] = i == j and 1 or 0 end
    shapes[j] = S:solution(coefficients)
  end
  local values, vectors = S.stiffness:eigenvalues(S.mass)
  return { exact = axis.exact, shapes = shapes, values = values, vectors = vectors,
    source = vectors:transpose() * S.load,
    weighted = vectors:transpose() * axis.weighted:assemble(mesh).load }
end

local function solve(x, y)
  local Z = {}
  for i, lambda in ipairs(x.values) do
    Z[i] = {}
    for j, mu in ipairs(y.values) do
      Z[i][j] = (x.source[i] * y.weighted[j] + x.weighted[i] * y.source[j]) / (lambda + mu)
    end
  end
  return x.vectors * ife.matrix(Z) * y.vectors:transpose()
end

-- A row for each shape function, and a row for the exact factor, at some points.
local function tabulate(axis, points)
  local rows = {}
  for j, shape in ipairs(axis.shapes) do rows[j] = shape(points) end
  return ife.matrix(rows), ife.matrix { axis.exact(points) }
end

-- The errors on a grid of points, with a row for each y.
local function errors_on(x, y, U, xs, ys)
  local across, X = tabulate(x, xs)
  local up, Y = tabulate(y, ys)
  return up:transpose() * U:transpose() * across - Y:transpose() * X
end

local function largest_error(x, y, U, set)
  local E, largest = errors_on(x, y, U, x.shapes[1]:points(set), y.shapes[1]:points(set)), 0
  for i = 1, E.rows do
    for j = 1, E.columns do largest = max(largest, abs(E(i, j))) end
  end
  return largest
end

local function experiment(is_smooth, mesh)
  local x = discretise(direction(1 / 3, { 1, 5 }, 7, is_smooth), mesh)
  local y = discretise(direction(2 / 3, { 10, 1 }, 5, is_smooth), mesh)
  return x, y, solve(x, y)
end

local function report(is_smooth, method, degree, overall, at_lobatto)
  local rows = {}
  for i, n in ipairs(MESHES) do
    local x, y, U = experiment(is_smooth, { n = n, degree = degree, method = method })
    rows[i] = { n = n, linf = largest_error(x, y, U, "linf"),
      lobatto = largest_error(x, y, U, "lobatto") }
  end
  local errors, last = ife.table(rows), rows[#rows]
  local rate, lobatto_rate = -errors:rate("n", "linf"), -errors:rate("n", "lobatto")
  print(("%-7s %-9s %6d   %5.2f  %.1e   %5.2f  %.1e"):format(is_smooth and "smooth" or "kinked",
    method, degree, rate, last.linf, lobatto_rate, last.lobatto))
  assert(abs(rate - overall) < 0.3 and abs(lobatto_rate - at_lobatto) < 0.3)
end

print("                           everywhere       Lobatto points")
print("flux    method    degree   order  error     order  error")
for degree = 2, 3 do report(true, "ife", degree, degree + 1, degree + 2) end
report(false, "ife", 3, 2, 2)
report(false, "enriched", 3, 4, 5)

local x, y, U = experiment(true, { n = 4, degree = 2 })
local grid = linspace(0, 1, 161)
print(ife.plot { x = grid, y = grid, z = errors_on(x, y, U, grid, grid), interfaces = 1 / 3,
  title = "The error of 4 by 4 biquadratic elements", zlabel = "error",
  ylabel = "y, with the other interface at 2/3" })

print [[

With a smooth flux the superconvergence survives: the order is p + 2 on the grid of Lobatto points,
one more than elsewhere, even in the element where the interfaces cross.

But that condition is harder to meet than in one dimension. Across x = 1/3, the x-derivative of the
flux is -f - beta1 (beta2 u_y)_y, and beta1 jumps. Unless f jumps to match, as it was made to here,
the flux has a kink, and the order is 2 at any degree. Method "enriched" keeps p + 2 even then.]]
