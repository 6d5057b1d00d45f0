-- Periodic ends and Bloch phases.
local rand = require "support.random"
local within = require("support.agreement").within

local ring, XS = ife.problem { domain = { 0, 2 * pi }, periodic = true }, { 0, 1, 2, 5, 2 * pi }

test("double eigenvalues are counted twice, and their modes are orthonormal", function()
  local e = ring:eigs { count = 7 }
  expect.close(e.values, { 0, 1, 1, 4, 4, 9, 9 }, 1e-9)
  for i = 1, 7 do
    for j = 1, i do expect.close((e.modes[i] * e.modes[j]):integral(), i == j and 1 or 0, 1e-8) end
    expect.close(e.modes[i](0), e.modes[i](2 * pi), 1e-9)
  end
end)

test("a phase shifts the wave numbers, and only 0 and pi have real modes", function()
  local opposite, shifted = ring:eigs { count = 4, phase = pi }, ring:eigs { count = 3, phase = -1 }
  expect.close(opposite.values, { 0.25, 0.25, 2.25, 2.25 }, 1e-9)
  expect.close(opposite.modes[1](0), -opposite.modes[1](2 * pi), 1e-9)
  local k = 1 / (2 * pi)
  expect.close(shifted.values, { k ^ 2, (1 - k) ^ 2, (1 + k) ^ 2 }, 1e-9)
  expect.equal(shifted.modes, nil)
  expect.error(function() ife.problem {}:eigs { phase = 1 } end, "periodic = true")
end)

test("the bands of random laminates have the trace of their transfer matrix", function()
  rand.each(20, function()
    local layers = rand.list(math.random(2, 4), function()
      return { thickness = rand.between(0.1, 1), beta = rand.magnitude(-1, 1),
        capacity = rand.magnitude(-1, 1) }
    end)
    local function half_trace(lambda)
      local a, b, c, d = 1, 0, 0, 1
      for _, layer in ipairs(layers) do
        local k = sqrt(lambda * layer.capacity / layer.beta)
        local even, odd, z = cos(k * layer.thickness), sin(k * layer.thickness), k * layer.beta
        a, b, c, d = even * a + odd / z * c, even * b + odd / z * d, even * c - odd * z * a,
          even * d - odd * z * b
      end
      return (a + d) / 2
    end
    local phase = rand.between(0.1, 3)
    local values = ife.problem { layers = layers, periodic = true }
      :eigs { count = 6, phase = phase }.values
    for n, value in ipairs(values) do
      -- It falls through the odd bands and rises through the even ones, so none is skipped.
      local sign = (-1) ^ n
      expect.below(sign * half_trace(value * (1 - 1e-9)), sign * cos(phase))
      expect.below(sign * cos(phase), sign * half_trace(value * (1 + 1e-9)))
    end
  end)
end)

test("steady problems, on a chosen mesh, on a given one, and by hand", function()
  local p = ring:with { gamma = 1, c = 1, f = "2*sin(x) + cos(x)" }
  within(1e-10, p:solve(), sin, XS)
  within(1e-9, p:solve { n = 16, degree = 6 }, sin, XS)
  local S = p:assemble { n = 16, degree = 6 }
  within(1e-9, S:solution(S.matrix:solve(S.load)), sin, XS)
  local cubic = ring:with { unknown = "u", f = "(2 + sin(x))^3 - u^3 + sin(x)" }
  within(1e-10, cubic:solve { guess = 1 }, function(x) return 2 + sin(x) end, XS)
  expect.error(function() ring:with { f = 1 }:solve() end, "c = 0")
end)

test("a wave goes round the ring, and Burgers' equation keeps its content", function()
  local carried = ring:with { gamma = 1, beta = 0.1 }
    :evolve { initial = "2 + sin(x)", times = 3, tol = 1e-9 }[1]
  within(1e-9, carried, function(x) return 2 + exp(-0.3) * sin(x - 3) end, XS)
  local function cole_hopf(x, t) return 2 * sin(x) / (2 * exp(t) + cos(x)) end
  local u = ring:with { unknown = "u", gamma = "u" }:evolve { initial = cole_hopf, times = 1 }[1]
  within(1e-6, u, function(x) return cole_hopf(x, 1) end, XS)
  expect.close(u:integral(), 0)
end)

test("what cannot be periodic is refused", function()
  expect.error(function() ring:with { left = 0 } end, "leave out left and right")
  expect.error(function() ring:with { geometry = "sphere" } end, "cannot be periodic")
  expect.error(function() ring:with { domain = { 0, huge } } end, "finite domain")
  expect.error(function() ring:with { periodic = 1 } end, "periodic is 1")
end)
