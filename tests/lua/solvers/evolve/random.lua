-- p:evolve meets its tolerance on random problems, with no warning.
local laplace = require "support.laplace"
local rand = require "support.random"

local FRACTIONS = { 1e-9, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.2, 0.35, 0.5 }
for i = 1, 8 do FRACTIONS[#FRACTIONS + 1] = 1 - FRACTIONS[i] end

local function signed() return rand.between(-1, 1) end
local function sometimes(value) return math.random(3) == 1 and value or nil end

local function random_end()
  return rand.one_of { signed(), { flux = signed() },
    { h = rand.magnitude(-1, 2), ambient = signed() } }
end

local function random_slab()
  local count = math.random(4)
  local layers = rand.list(count, function(k)
    local beta, empty, inner = rand.magnitude(-2, 2), k > 1 and math.random(5) == 1, k < count
    return { thickness = rand.magnitude(-2, 0), beta = beta,
      gamma = sometimes(beta * signed()) or 0,
      capacity = empty and 0 or rand.magnitude(-2, 2), f = sometimes(signed()) or 0,
      c = (empty or sometimes(true)) and rand.magnitude(-1, 1) or 0,
      partition = inner and sometimes(rand.magnitude(-1, 1)) or nil,
      resistance = inner and sometimes(rand.magnitude(-3, 1)) or nil,
      jump = inner and sometimes(signed()) or nil,
      flux_jump = inner and sometimes(signed()) or nil }
  end)
  return { layers = layers, left = random_end(), right = random_end() }
end

local function expect_within(tol, u, layers, truth, least)
  local gap, size, lo = 0, least, 0
  for k, layer in ipairs(layers) do
    for _, fraction in ipairs(FRACTIONS) do
      local x = lo + fraction * layer.thickness
      local value = truth(k, x)
      gap, size = max(gap, abs(u(x) - value)), max(size, abs(value))
    end
    lo = lo + layer.thickness
  end
  expect.below(gap / size, tol)
  expect.equal(u.warnings, {})
end

test("quenches of layered slabs, against their Laplace transforms", function()
  rand.each(60, function()
    local fields, tol = random_slab(), rand.one_of { 1e-3, 1e-5, 1e-7 }
    local initial, first = rand.list(#fields.layers, signed), rand.magnitude(-7, -1)
    local times = { first, first * rand.magnitude(0.1, 3) }
    local history = ife.problem(fields):evolve { initial = initial, times = times, tol = tol }
    for k, t in ipairs(times) do
      -- The inversion's own error is relative to the initial values.
      expect_within(tol, history[k], fields.layers, laplace.solution(fields, initial, t), 0.05)
    end
  end)
end)

test("pulses of end value and source, against a difference of two quenches", function()
  rand.each(30, function()
    local fields, tol = random_slab(), rand.one_of { 1e-3, 1e-6 }
    local on, width = rand.magnitude(-2, 2), rand.magnitude(-4, -1)
    local t, zeros = on + width * (1 + rand.magnitude(-2, 1)), {}
    local pulsed = { layers = {}, right = 0 }
    local function gate(time) return (time >= on and time < on + width) and 1 or 0 end
    for k, layer in ipairs(fields.layers) do
      zeros[k], layer.jump, layer.flux_jump, pulsed.layers[k] = 0, nil, nil, {}
      for key, value in pairs(layer) do pulsed.layers[k][key] = value end
      pulsed.layers[k].f = function(_, time) return layer.f * gate(time) end
    end
    fields.left, fields.right, pulsed.left = 1, 0, gate
    local rise = laplace.solution(fields, zeros, t - on)
    local fall = laplace.solution(fields, zeros, t - (on + width))
    local u = ife.problem(pulsed):evolve { initial = 0, times = t, tol = tol }[1]
    expect_within(tol, u, fields.layers, function(k, x) return rise(k, x) - fall(k, x) end, 0.01)
  end)
end)

-- Separable, so that f and the end data are written here without any differentiation of ours.
test("oscillations in every geometry, with data worked out by hand", function()
  rand.each(30, function()
    local m, tol = math.random(0, 2), rand.one_of { 1e-4, 1e-7, 1e-10 }
    local wave, omega = rand.magnitude(0, 1.3), rand.magnitude(0, 2)
    local b, gamma = math.random(), signed()
    local a, h = rand.one_of { 0, 0.3 }, rand.magnitude(-1, 1)
    local function swing(t) return 1.5 + sin(omega * t) end
    local function value(x, t) return cos(wave * x) * swing(t) end
    local function slope(x, t) return -wave * sin(wave * x) * swing(t) end
    local function flux(x, t) return (1 + b * x) * slope(x, t) end
    local problem = ife.problem {
      geometry = ({ "slab", "cylinder", "sphere" })[m + 1], domain = { a, 1 }, gamma = gamma,
      beta = function(x) return 1 + b * x end, capacity = "2 + sin(3*x)", c = "x - 0.5",
      left = a > 0 and function(t) return value(a, t) end or { h = 0 },
      right = rand.one_of { { flux = function(t) return flux(1, t) end },
        { h = h, ambient = function(t) return value(1, t) + flux(1, t) / h end } },
      f = function(x, t)
        return (2 + sin(3 * x)) * cos(wave * x) * omega * cos(omega * t) - m * flux(x, t) / x
          + ((1 + b * x) * wave ^ 2 + x - 0.5) * value(x, t) + (gamma - b) * slope(x, t)
      end,
    }
    local history = problem:evolve { initial = value, times = { 0.01, 0.7 }, tol = tol }
    for k, t in ipairs(history.times) do
      for i = 0, 50 do
        local x = a + (1 - a) * i / 50
        expect.close(history[k](x), value(x, t), tol * swing(t))
      end
    end
    expect.equal(history.warnings, {})
  end)
end)
