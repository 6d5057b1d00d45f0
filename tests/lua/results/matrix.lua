-- Matrices: their arithmetic, LAPACK's results, and how they print and save.
local dense = require "support.dense"
local numerics = require "support.numerics"
local rand = require "support.random"
local shell = require "support.shell"
local warning = require "ife.base.warning"

local function second_difference(n)
  return dense.make(n, n, function(i, j) return ({ [0] = 2, -1 })[abs(i - j)] or 0 end)
end

local function hilbert(n)
  return ife.matrix(dense.make(n, n, function(i, j) return 1 / (i + j - 1) end))
end

-- The result of a call that must give no warning.
local function silently(work, ...)
  local warnings, result = warning.collect(work, ...)
  expect.equal(warnings, {})
  return result
end

test("arithmetic agrees with plain loops, for any shape and band", function()
  rand.each(200, function()
    local m, n, k = math.random(7), math.random(7), math.random(7)
    local a, b, c = dense.banded(m, n), dense.banded(m, n), dense.banded(n, k)
    local A, B, C = ife.matrix(a), ife.matrix(b), ife.matrix(c)
    expect.equal({ A.rows, A.columns, dense.of(A) }, { m, n, a })
    expect.equal(dense.of(A:transpose()), dense.make(n, m, function(i, j) return a[j][i] end))
    expect.close(dense.of(-A + 2 * B - A * 3 + B / 4),
      dense.make(m, n, function(i, j) return 2.25 * b[i][j] - 4 * a[i][j] end), 1e-14)
    expect.equal({ A == A + 0 * B, A == A + B, 0 * A == A, A == {} }, { true, false, false, false })
    expect.close(dense.of(A * C), dense.product(a, c), 1e-14)
    local column = dense.product(a, dense.make(n, 1, function(i) return i end))
    expect.close(A * linspace(1, n, n), rand.list(m, function(i) return column[i][1] end), 1e-13)
  end)
end)

test("solve agrees with elimination", function()
  rand.each(100, function()
    local n = math.random(9)
    local a, b = dense.banded(n, n), rand.list(n, function() return rand.between(-1, 1) end)
    for i = 1, n do a[i][i] = a[i][i] + 3 end
    local want = numerics.solve(dense.make(n, n + 1, function(i, j) return a[i][j] or b[i] end))
    local A = ife.matrix(a)
    expect.close(A:solve(b), want, 1e-13)
    expect.close(dense.of(A:solve(A)), dense.identity(n), 1e-13)
  end)
  expect.equal(ife.matrix { { 0, 1 }, { 2, 0 } }:solve { 3, 4 }, { 2, 3 })
end)

test("a positive definite matrix is solved in silence, however it is scaled", function()
  rand.each(100, function()
    local n = math.random(9)
    local B, want = ife.matrix(dense.banded(n, n)), linspace(1, 2, n)
    local A = B * B:transpose() + ife.matrix(dense.identity(n))
    local b, d = A * want, rand.list(n, function() return rand.magnitude(-40, 40) end)
    local scaled = ife.matrix(dense.make(n, n, function(i, j) return d[i] * A(i, j) * d[j] end))
    local x = silently(scaled.solve, scaled, rand.list(n, function(i) return d[i] * b[i] end))
    expect.close(rand.list(n, function(i) return d[i] * x[i] end), want, 1e-12)
  end)
end)

test("a singular solve is refused, and a nearly singular one warned of", function()
  for _, A in ipairs { ife.matrix { { 1, 2 }, { 2, 4 } }, ife.matrix { { 0 } }, hilbert(14),
    ife.matrix { { 0.1, 0.2, 0.3 }, { 0.4, 0.5, 0.6 }, { 0.7, 0.8, 0.9 } } } do
    expect.error(function() A:solve(linspace(1, 2, A.rows)) end, "singular to working precision")
    expect.equal(A:cond(), huge)
  end
  local A = hilbert(10)
  shell.contains(warning.collect(A.solve, A, linspace(1, 2, 10))[1], "nearly singular")
  shell.contains(warning.collect(A.cond, A)[1], "nearly singular")
end)

test("cond has its closed forms, narrow or full, and beyond 1/epsilon", function()
  for _, n in ipairs { 1, 5, 60 } do
    expect.close(ife.matrix(second_difference(n)):cond() * tan(pi / (2 * n + 2)) ^ 2, 1, 1e-12)
  end
  expect.close(ife.matrix { { 1, 1 }, { 0, 1 } }:cond(), (3 + sqrt(5)) / 2, 1e-14)
  expect.close(ife.matrix { { 3, 0 }, { 0, 0 }, { 0, -2 } }:cond(), 1.5, 1e-14)
  -- The least singular value of a 2 by 2 matrix is its determinant over the largest.
  local graded = ife.matrix { { 1e-30, 1e-15 }, { 1e-15, 3 } }
  expect.close(silently(graded.cond, graded) / 4.5e30, 1, 1e-12)
end)

test("eigenvalues have their closed form, and the vectors diagonalise both matrices", function()
  expect.close(ife.matrix(second_difference(9)):eigenvalues(),
    rand.list(9, function(k) return 2 - 2 * cos(k * pi / 10) end), 1e-14)
  rand.each(50, function()
    local n = math.random(8)
    local B, C = ife.matrix(dense.banded(n, n)), ife.matrix(dense.banded(n, n))
    local A, M = B + B:transpose(), C * C:transpose() + ife.matrix(dense.identity(n))
    local values, V = A:eigenvalues(M)
    expect.close(dense.of(V:transpose() * M * V), dense.identity(n), 1e-13)
    expect.close(dense.of(V:transpose() * A * V),
      dense.make(n, n, function(i, j) return i == j and values[i] or 0 end), 1e-13)
    for j, vector in ipairs(dense.of(V:transpose())) do
      assert(max(vector) >= -min(vector) and values[j] <= (values[j + 1] or huge))
    end
  end)
end)

test("eigenvalues that round-off swamps are warned of, and a zero is not", function()
  local S = ife.problem { interfaces = 0.5 + 1e-9, beta = { 1, 5 } }
    :assemble { n = 8, degree = 3, method = "enriched" }
  shell.contains(warning.collect(S.matrix.eigenvalues, S.matrix, S.mass)[1], "may be wrong")
  S = ife.problem { left = { flux = 0 }, right = { flux = 0 } }:assemble { n = 40, degree = 4 }
  local values = silently(S.matrix.eigenvalues, S.matrix, S.mass)
  expect.close({ values[1], values[2] }, { 0, pi ^ 2 }, 1e-8)
end)

local A, WIDE = ife.matrix { { 2, 1 }, { 1, 3 } }, ife.matrix { { 1, 2, 3 } }
local LARGE = ife.problem {}:assemble { n = 2502, degree = 1 }.matrix

test("bad input is named, with its fix", function()
  for text, work in pairs {
    ["the matrix is empty"] = function() ife.matrix {} end,
    ["row 2 has 1 number, but row 1 has 2"] = function() ife.matrix { { 1, 2 }, { 3 } } end,
    ["row 1[2] is NaN"] = function() ife.matrix { { 1, 0 / 0 } } end,
    ["the row i of A(i, j) is 0"] = function() A(0, 1) end,
    ["the column j of A(i, j) is 3"] = function() A(1, 3) end,
    ["write A(i, j)"] = function() return A[1][2] end,
    ["A.rows and A.columns"] = function() return #A end,
    ["cannot be changed"] = function() A[1] = 0 end,
    ["a matrix and 1 cannot be added"] = function() return A + 1 end,
    ["sizes must agree"] = function() return A - WIDE end,
    ["2 by 2 matrix cannot multiply a 1 by 3"] = function() return A * WIDE end,
    ["cannot multiply a list of 3"] = function() return A * { 1, 2, 3 } end,
    ["A:transpose()*list"] = function() return { 1, 2 } * A end,
    ["A:solve(b)"] = function() return 1 / A end,
    ["overflow"] = function() return A * 1e308 end,
    ["solve needs a square matrix"] = function() WIDE:solve { 1 } end,
    ["b is a list of 1, but the matrix has 2 rows"] = function() A:solve { 1 } end,
    ["matrix is not symmetric"] = function() ife.matrix { { 1, 2 }, { 0, 1 } }:eigenvalues() end,
    ["M is not symmetric"] = function() A:eigenvalues(ife.matrix { { 1, 0 }, { 1e-6, 1 } }) end,
    ["M is not positive definite"] = function() A:eigenvalues(-A) end,
    ["M is 1 by 3"] = function() A:eigenvalues(WIDE) end,
    ["cond takes at most 2500"] = function() LARGE:cond() end,
    ["eigenvalues takes at most 2500"] = function() LARGE:eigenvalues() end,
    ["save it as .mtx"] = function() LARGE:save("no/such/A.csv") end,
    [".csv or .mtx"] = function() A:save("no/such/A.txt") end,
  } do
    shell.contains(expect.error(work, text), "tests/lua/results/matrix.lua:")
  end
end)

test("a small matrix prints whole, and a large one fits the screen", function()
  expect.equal(tostring(ife.matrix { { 1, -2.5 }, { 0, 1 / 3 } }),
    "Matrix, 2 by 2\n  1      -2.5\n  0  0.333333")
  local text = tostring(LARGE)
  shell.contains(text, "2501 by 2501, with a band of 3 diagonals")
  shell.contains(text, "Only 12 by")
  for line in text:gmatch("[^\n]+") do expect.below(#line, 81) end
end)

test("the saved formats hold every digit", function()
  local B = ife.matrix { { 0.1, 0, -2 }, { 0, 1e-300, 0 } }
  expect.equal(shell.saved(B, "B.csv"), "0.1,0,-2\n0,1e-300,0\n")
  expect.equal(shell.saved(B, "B.mtx"), "%%MatrixMarket matrix coordinate real general\n2 3 3\n"
    .. "1 1 0.10000000000000001\n2 2 1e-300\n1 3 -2\n")
  shell.contains(shell.saved(LARGE, "A.mtx"), "\n2501 2501 7501\n")
end)
