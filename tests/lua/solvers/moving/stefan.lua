-- Stefan fronts, against similarity solutions and the balance of energy.
local rand = require "support.random"
local shell = require "support.shell"

local HALF, CLOSED = { 0, huge }, { flux = 0 }

local function front(at, latent) return { at = at, value = 0, latent = latent } end

-- The front is at 2 lambda sqrt(t), for a melt of unit properties next to a solid at `cold`.
local function neumann(stefan, cold, beta, capacity)
  return ife.root(function(l)
    local z = cold ~= 0 and l * sqrt(capacity / beta)
    local solid = z and cold * sqrt(beta * capacity) * exp(-z * z) / erfc(z) or 0
    return exp(-l * l) / erf(l) + solid - l * sqrt(pi) / stefan
  end, 1e-9, 5)
end

test("Neumann's solution, for Stefan numbers from 1e-3 to 100", function()
  rand.each(16, function(i)
    local stefan = i <= 6 and 10 ^ (i - 4) or rand.magnitude(-3, 2)
    local cold, beta = rand.one_of { 0, -rand.magnitude(-1, 0.5) }, rand.magnitude(-0.5, 0.5)
    local tol, capacity = rand.one_of { 1e-4, 1e-6, 1e-8 }, rand.magnitude(-1, 0.5)
    local lambda = neumann(stefan, cold, beta, capacity)
    local h = ife.problem { domain = HALF, interfaces = front(0, 1 / stefan), beta = { 1, beta },
      capacity = { 1, capacity }, left = 1 }
      :evolve { initial = cold, times = { 1e-3, 2 }, tol = tol }
    for k, t in ipairs(h.times) do
      local s = 2 * lambda * sqrt(t)
      expect.close(h[k].interfaces[1], s, tol * s)
      local melt = 1 - erf(lambda / 2) / erf(lambda)
      local z = lambda * sqrt(capacity / beta)
      local solid = cold * (1 - erfc(2 * z) / erfc(z))
      expect.close(h[k] { s / 2, 2 * s }, { melt, solid }, tol * max(1, -cold))
    end
    expect.equal({ h.warnings, h.stopped }, { {}, false })
  end)
end)

test("a front starts at the right end, away from x = 0, and in kelvins", function()
  local h = ife.problem { domain = { 1, 5 }, interfaces = { at = 5, value = 273.15, latent = -1 },
    left = 273.15, right = 274.15 }:evolve { initial = 273.15, times = { 0, 1 }, tol = 1e-8 }
  expect.close(h:front(), { 5, 5 - 2 * neumann(1, 0) }, 1e-8)
end)

test("a flux of exp(t) drives a front at constant speed", function()
  local h = ife.problem { domain = { 0, 3 }, interfaces = front(0, 1), left = { flux = "-exp(t)" } }
    :evolve { initial = 0, times = { 1e-3, 1 }, tol = 1e-8 }
  expect.close({ h:front()[1] / 1e-3, h:front()[2], h[2](0.5) }, { 1, 1, exp(0.5) - 1 }, 1e-8)
end)

test("with no sensible heat, a convective end gives Plank's law", function()
  local h = ife.problem { interfaces = front(0, 1), capacity = 0, left = { h = 2, ambient = 1 } }
    :evolve { initial = 0, times = 0.5 }
  expect.close(h:front()[1], sqrt(1.25) - 0.5, 1e-6)
end)

test("properties that depend on T reduce to Neumann's by Kirchhoff's transformation", function()
  local h = ife.problem { unknown = "T", domain = { 0, 3 }, beta = "1 + T", capacity = "1 + T",
    interfaces = front(0, 1.5), left = 1 }:evolve { initial = 0, times = 1, tol = 1e-7 }
  expect.close(h:front()[1], 2 * neumann(1, 0), 1e-7)
end)

test("a core freezes in every geometry, and the heat that left balances", function()
  for m, geometry in ipairs { "slab", "cylinder", "sphere" } do
    local h = ife.problem { geometry = geometry, interfaces = front(1, 2), left = CLOSED,
      right = { flux = -1 } }:evolve { initial = 1, times = { 0.01, 0.5, 10 } }
    for k, t in ipairs(h.times) do
      expect.close(h[k]:integral() + 2 * h:front()[k] ^ m / m, 3 / m - t, 1e-6 * 3)
    end
    expect.equal({ h:front()[1], h:front()[3], h.stopped }, { 1, 0, true })
    shell.contains(h.reason, m == 1 and "the left end" or "the centre")
  end
end)

test("two fronts wait for their ends, and then meet", function()
  local h = ife.problem { interfaces = { front(0, 2), front(1, -2) }, left = { flux = -3 },
    right = { flux = 1 } }:evolve { initial = -1, times = { 0.01, 0.1, 0.6, 9 } }
  local left, right = h:front(1), h:front(2)
  for k, t in ipairs(h.times) do
    expect.close(h[k]:integral() + 2 * (left[k] + 1 - right[k]), 4 * t - 1, 4e-6)
  end
  expect.equal({ left[1], right[1], right[2], left[4] }, { 0, 1, 1, right[4] })
  expect.below(0, left[2])
end)

test("a problem and its mirror image agree, whichever wait ends first", function()
  local function history(left, right, beta)
    return ife.problem { interfaces = { front(0, 2), front(1, -2) }, beta = beta,
      left = { flux = -left }, right = { flux = right } }:evolve { initial = -1, times = 0.4 }
  end
  local one, other = history(3, 2, { 5, 1, 0.5 }), history(2, 3, { 0.5, 1, 5 })
  expect.below(0.01, other:front(1)[1])
  expect.close(one[1].interfaces, { 1 - other:front(2)[1], 1 - other:front(1)[1] }, 1e-6)
end)

test("two fronts start from one end, at once or in turn", function()
  local p = ife.problem { domain = HALF, left = 3,
    interfaces = { { at = 0, value = 2, latent = 5 }, { at = 0, value = 1, latent = 1 } } }
  local u = p:evolve { initial = 0, times = 0.25, tol = 1e-8 }[1]
  local a, b = table.unpack(u.interfaces)
  local middle = 1 / (erf(b) - erf(a)) -- the similarity solution's amplitude between the fronts
  expect.close({ (1 / erf(a) - middle) * exp(-a * a), (middle - 1 / erfc(b)) * exp(-b * b) },
    { 5 * a * sqrt(pi), b * sqrt(pi) }, 1e-6)

  local h = p:with { left = { flux = -10 } }:evolve { initial = 0, times = { 0.001, 0.02, 1 } }
  local inner, outer = h:front(1), h:front(2)
  for k, t in ipairs(h.times) do
    expect.close(h[k]:integral() + 5 * inner[k] + outer[k], 10 * t, 1e-6 * 10 * t)
  end
  expect.equal({ outer[1] > 0, outer[2] > 0, inner[2] > 0, inner[3] > 0 },
    { false, true, false, true })
end)

test("f and the ends may be derived from exact, while the front finds its own way", function()
  local h = ife.problem { domain = { 0, 3 }, interfaces = front(0.5, 1),
    exact = { "exp(t + 0.5 - x) - 1", 0 } }:evolve { times = 1 }
  expect.close(h:front()[1], 1.5, 1e-6)
  expect.equal(h.warnings, {})
end)

test("a history goes on from an earlier solution with no warning", function()
  local p = ife.problem { domain = { 0, 3 }, interfaces = front(0, 1), left = 1 }
  local half = p:evolve { initial = 0, times = 0.5 }[1]
  local h = p:with { interfaces = front(half.interfaces[1], 1) }
    :evolve { initial = half, times = 0.5 }
  expect.close(h:front()[1], 2 * neumann(1, 0), 1e-6)
  expect.equal(h.warnings, {})
end)

test("a front turns back, and the history stops when its layer is gone", function()
  local h = ife.problem { interfaces = front(0, 3), left = { flux = "-cos(t)" }, right = CLOSED }
    :evolve { initial = 0, times = { 1.5, 2.5, 9 } }
  expect.below(h:front()[2], h:front()[1])
  expect.close({ h[3]:integral(), h:front()[3] }, { sin(h.times[3]), 0 }, 1e-6)
end)

test("the last of a layer is right where its front meets a contact resistance", function()
  local h = ife.problem { left = { h = 3, ambient = -5 }, right = { h = 1, ambient = -5 },
    interfaces = { front(0, -2), { at = 0.6, resistance = 0.2 }, front(1, 2) } }
    :evolve { initial = 2, times = 1 }
  shell.contains(h.reason, "meets the interface at x = 0.6")
  expect.close(h[1](0.6, "-"), 0, 1e-6 * 3)
end)

test("`stop` sees the front", function()
  local h = ife.problem { interfaces = front(0, 1), left = 1 }:evolve { initial = 0, times = 9,
    stop = function(u) return u.interfaces[1] - 0.5 end }
  expect.close(h.times[1], (0.25 / neumann(1, 0)) ^ 2, 1e-6)
end)

test("a wrong sign or a wrong side is named, and a runaway is an error", function()
  local function warning(fields, initial, t)
    return ife.problem(fields):evolve { initial = initial, times = t }.warnings[1]
  end
  shell.contains(warning({ interfaces = front(0, -1), left = 1 }, 0, 1), "latent may have")
  shell.contains(warning({ interfaces = front(0.5, 1), left = 1, right = 0.5 }, { 1, 0.5 }, 0.01),
    "initial is on the wrong side of value")
  expect.error(function()
    warning({ domain = HALF, interfaces = front(1, -1) }, { 0, "-3*(1 - exp(1 - x))" }, 5)
  end, "cannot be followed")
end)

test("initial values may have their kink a rounding error from the front", function()
  local p = ife.problem { domain = { 0, 2 }, interfaces = front(0.1, 1), left = 1, right = -1 }
  local function position(initial)
    return p:evolve { initial = initial, times = 0.1 }[1].interfaces[1]
  end
  expect.close(position("max(1 - 10*x, (0.1 - x)/1.9)"), position { "1 - 10*x", "(0.1 - x)/1.9" },
    1e-7)
end)
