-- What the paper claims of the generalized Legendre and Lobatto families.
local rand = require "support.random"
local numerics = require "support.numerics"

-- Calls check(B, edges, beta) on random bases, of any degree up to `highest`.
local function each_basis(count, highest, contrast, check)
  rand.each(count, function()
    local interfaces = rand.positions(random(0, 4), -1, 1)
    local beta = rand.list(#interfaces + 1, function() return rand.magnitude(0, contrast) end)
    local basis = ife.basis { degree = random(highest), interfaces = interfaces, beta = beta }
    check(basis, numerics.edges(-1, interfaces, 1), beta)
  end)
end

local function largest(basis, n)
  local most = 0
  for i = -50, 50 do most = max(most, abs(basis:lobatto(n, i / 50))) end
  return most
end

test("the L_n are orthogonal under 1/beta, with the norms c_n", function()
  each_basis(40, 32, 12, function(basis, edges, beta)
    for _ = 1, 10 do
      local m, n = random(0, basis.degree), random(0, basis.degree)
      if random(3) == 1 then m = n end
      local product = numerics.integrate(function(x, k)
        return basis:legendre(m, x) * basis:legendre(n, x) / beta[k]
      end, edges)
      expect.close(product / sqrt(basis.norm[m]) / sqrt(basis.norm[n]), m == n and 1 or 0, 1e-11)
    end
  end)
end)

test("they are monic, and follow the recurrence with a_n and b_n", function()
  each_basis(40, 12, 3, function(basis)
    local x, before, now = rand.between(-1, 1), 0, 1
    for n = 0, basis.degree do
      expect.close(basis:legendre(n, x), now, 1e-13)
      before, now = now, (x - basis.a[n]) * now - (n > 0 and basis.b[n] * before or 0)
      if n > 0 then expect.close(basis.b[n] * basis.norm[n - 1] / basis.norm[n], 1, 1e-14) end
    end
  end)
end)

test("the phi_n are orthogonal in the energy", function()
  each_basis(30, 32, 12, function(basis, edges, beta)
    local function energy(m, n)
      return numerics.integrate(function(x, k)
        return beta[k] * basis:lobatto_derivative(m, x) * basis:lobatto_derivative(n, x)
      end, edges)
    end
    local m = random(basis.degree)
    local n = random(m + 1, basis.degree + 1)
    expect.close(energy(m, n) / sqrt(energy(m, m)) / sqrt(energy(n, n)), 0, 1e-11)
  end)
end)

test("phi_n and its flux do not jump, and phi_0 and phi_1 are nodal", function()
  each_basis(60, 32, 12, function(basis, edges, beta)
    expect.close({ basis:lobatto(0, { -1, 1 }), basis:lobatto(1, { -1, 1 }) },
      { { 1, 0 }, { 0, 1 } }, 1e-15)
    local n = random(0, basis.degree + 1)
    if n > 1 then expect.equal(basis:lobatto(n, { -1, 1 }), { 0, 0 }) end
    for k = 2, #beta do
      local x, size = edges[k], 0
      expect.close(basis:lobatto(n, x - 2 ^ -52), basis:lobatto(n, x), 1e-10 * largest(basis, n))
      for i = -20, 20 do size = max(size, abs(basis:legendre(max(n - 1, 0), i / 20))) end
      if n < 2 then size = 1 / basis.norm[0] end
      expect.close(beta[k - 1] * basis:lobatto_derivative(n, x, "-"),
        beta[k] * basis:lobatto_derivative(n, x, "+"), 1e-11 * size)
    end
  end)
end)

test("the extended jump conditions hold: the flux of phi_n is one polynomial, L_{n-1}", function()
  each_basis(60, 12, 3, function(basis, edges, beta)
    local n = random(2, basis.degree + 1)
    for k = 1, #beta do
      for _ = 1, n do
        local x = rand.between(edges[k], edges[k + 1])
        expect.close(beta[k] * basis:lobatto_derivative(n, x), basis:legendre(n - 1, x), 1e-13)
      end
    end
  end)
end)

test("phi_n is the integral of its derivative", function()
  each_basis(20, 32, 6, function(basis, edges)
    local n, k = random(0, basis.degree + 1), random(#edges - 1)
    local x = rand.between(edges[k], edges[k + 1])
    local rise =
      numerics.integrate(function(t) return basis:lobatto_derivative(n, t) end, { edges[k], x })
    expect.close(basis:lobatto(n, x) - basis:lobatto(n, edges[k]), rise, 1e-12 * largest(basis, n))
  end)
end)

test("phi_n has no moments up to degree n - 3", function()
  each_basis(30, 32, 12, function(basis, edges)
    local n = basis.degree + 1
    for _, power in ipairs(n >= 3 and { 0, random(0, n - 3), n - 3 } or {}) do
      local moment =
        numerics.integrate(function(x) return basis:lobatto(n, x) * x ^ power end, edges)
      expect.close(moment, 0, 1e-11 * largest(basis, n))
    end
  end)
end)

test("L_p has p roots and phi_{p+1} has p + 1, and they interlace", function()
  each_basis(300, 32, 12, function(basis)
    local p, gauss, lobatto = basis.degree, basis:points("gauss"), basis:points("lobatto")
    expect.equal({ #gauss, #lobatto, lobatto[1], lobatto[p + 1] }, { p, p + 1, -1, 1 })
    for i = 1, p do
      assert(lobatto[i] < gauss[i] and gauss[i] < lobatto[i + 1], "the points do not interlace")
      local x = gauss[i]
      assert(basis:legendre(p, x - 1e-13) * basis:legendre(p, x + 1e-13) < 0, "L_p keeps its sign")
      x = lobatto[i]
      assert(i == 1 or basis:lobatto(p + 1, x - 1e-12) * basis:lobatto(p + 1, x + 1e-12) < 0,
        "phi keeps its sign")
    end
  end)
end)

test("without a jump they are the standard families", function()
  for _, options in ipairs { { degree = 4 }, { degree = 4, interfaces = { -0.3, 0.5 } } } do
    local basis, x = ife.basis(options), 0.77
    expect.close(basis:legendre(4, x), x ^ 4 - 6 / 7 * x ^ 2 + 3 / 35, 1e-15)
    expect.close(basis:lobatto(4, x), (x * x - 1) * (5 * x * x - 1) / 20, 1e-15)
    expect.close(basis:points("lobatto"), { -1, -sqrt(3 / 7), 0, sqrt(3 / 7), 1 }, 1e-15)
    expect.close(basis:points("gauss")[4], sqrt(3 / 7 + 2 / 7 * sqrt(6 / 5)), 1e-15)
    for n = 1, 4 do
      expect.close({ basis.a[n], basis.b[n] }, { 0, n * n / (4 * n * n - 1) }, 1e-15)
    end
  end
end)

test("phi_0 is the paper's formula", function()
  local basis, whole =
    ife.basis { degree = 1, interfaces = 0.15, beta = { 2, 5 } }, 0.85 * 2 + 1.15 * 5
  expect.close(basis:lobatto(0, { -0.5, 0.6 }), { (0.85 * 2 + 0.65 * 5) / whole, 0.4 * 2 / whole },
    1e-15)
end)

test("a sliver that holds nearly all of the measure", function()
  local edges, beta = { -1, 0.3, 0.3 + 1e-6, 1 }, { 1e12, 1, 1e12 }
  local basis = ife.basis { degree = 32, interfaces = { edges[2], edges[3] }, beta = beta }
  for _, m in ipairs { 0, 1, 2, 17, 31 } do
    local product = numerics.integrate(function(x, k)
      return basis:legendre(m, x) * basis:legendre(32, x) / beta[k]
    end, edges)
    expect.close(product / sqrt(basis.norm[m] * basis.norm[32]), 0, 1e-11)
  end
end)

test("beta may vary: 1/beta = 1 + xi/2 has known moments", function()
  local basis = ife.basis { degree = 1, beta = "1/(1 + x/2)" }
  expect.close({ basis.norm[0], basis.a[0], basis.b[1] }, { 2, 1 / 6, 1 / 3 - 1 / 36 }, 1e-15)
end)

test("an element's basis is that of its interfaces, mapped to [-1, 1]", function()
  local u =
    ife.problem { interfaces = { 0.52, 0.6 }, beta = { 1, 5, 100 } }:solve { n = 8, degree = 3 }
  local own = u:basis(5)
  local same = ife.basis { degree = 3, interfaces = { -0.68, 0.6 }, beta = { 1, 5, 100 } }
  expect.close({ own.interfaces, own.a, own.b, own.norm },
    { same.interfaces, same.a, same.b, same.norm }, 1e-14)
  expect.close(own:lobatto(4, 0.1), same:lobatto(4, 0.1), 1e-15)
  for i, xi in ipairs(own:points("gauss")) do
    expect.close(u:points("gauss")[12 + i], 0.5 + (1 + xi) / 16, 1e-15)
  end
  expect.close(u:basis(2):points("gauss"), { -sqrt(0.6), 0, sqrt(0.6) }, 1e-15)
end)

test("at a resistance, phi_n jumps by that times its flux", function()
  local basis =
    ife.basis { degree = 5, interfaces = { at = 0.2, resistance = 0.7 }, beta = { 1, 3 } }
  for n = 0, 6 do
    expect.close(basis:lobatto(n, 0.2) - basis:lobatto(n, 0.2, "-"),
      0.7 * basis:lobatto_derivative(n, 0.2, "-"), 1e-15)
  end
end)
