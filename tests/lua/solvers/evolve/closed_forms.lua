-- p:evolve against closed forms.
local opaque = require("support.hide").number

local INSULATED = { flux = 0 }

local function evolve(fields, options)
  local history = ife.problem(fields):evolve(options)
  expect.equal(history.warnings, {})
  return history
end

-- At the solution's own points, which crowd wherever it is steep.
local function expect_like(u, truth, tol)
  for _, x in ipairs(u:points("linf")) do expect.close(u(x), truth(x), tol) end
end

local function quench(x, t) return erfc(x / (2 * sqrt(t))) end

test("a quench does not ring, however early", function()
  local history = evolve({ left = 1 }, { initial = 0, times = { 1e-16, 1e-9, 1e-3 } })
  for k, t in ipairs(history.times) do
    expect_like(history[k], function(x) return quench(x, t) end, 1e-6)
  end
end)

test("initial values may jump inside a layer", function()
  local u = evolve({ left = 1 }, { initial = "x < 0.37 and 1 or 0", times = 1e-5, tol = 1e-9 })[1]
  expect_like(u, function(x) return quench(x - 0.37, 1e-5) / 2 end, 1e-9)
end)

test("two bodies meet at the temperature that their effusivities set", function()
  local u = evolve({ left = INSULATED, right = INSULATED, layers = {
    { thickness = 0.01, beta = 401, capacity = 3.4e6 },
    { thickness = 0.01, beta = 0.15, capacity = 1e6 } } },
    { initial = { 400, 300 }, times = 1e-3, tol = 1e-9 })[1]
  local hot, cold = sqrt(401 * 3.4e6), sqrt(0.15 * 1e6)
  expect.close(u(0.01), (400 * hot + 300 * cold) / (hot + cold), 400e-9)
end)

test("a sphere cools as its series says", function()
  local history = evolve({ geometry = "sphere" }, { initial = 1, times = { 0.01, 1 }, tol = 1e-9 })
  for k, t in ipairs(history.times) do
    local centre = 0
    for n = 1, 100 do centre = centre - 2 * (-1) ^ n * exp(-(n * pi) ^ 2 * t) end
    expect.close(history[k](0), centre, 1e-9 * max(centre, 1e-3))
  end
end)

test("a solution that has decayed, or grown, keeps its relative accuracy", function()
  for _, c in ipairs { 0, -100 } do
    local u = evolve({ c = c }, { initial = "sin(pi*x)", times = 1.3 })[1]
    expect.close(u(0.5) / exp(-(c + pi ^ 2) * 1.3), 1, 1e-6)
  end
end)

test("growth is followed where c is negative only in places, or capacity is tiny", function()
  local p = ife.problem { beta = 0.01, c = "300*x - 100" }
  local lowest, history = p:eigs { count = 1 }.values[1], p:evolve { initial = 1, times = { 5, 6 } }
  expect.close(history[2](0.1) / history[1](0.1) * exp(lowest), 1, 1e-5)
  expect.error(function()
    ife.problem { c = -20, capacity = 1e-14 }:evolve { initial = 1, times = 1 }
  end, "u overflows")
  expect.error(function()
    ife.problem { c = -1e18 }:evolve { initial = 1, times = 1 }
  end, "u overflows")
end)

test("after long enough, u is the steady solution", function()
  local p = ife.problem { interfaces = { { at = 0.4, resistance = 2, partition = 3, jump = 1 } },
    beta = { 1e-3, "1 + x" }, gamma = 0.01, c = { 0, -0.5 }, f = "x", left = 2 }
  local u = p:evolve { initial = 5, times = 1e12 }[1]
  expect.below(u:error("linf", { against = p:solve() }), 1e-5)
end)

test("a layer without capacity acts as a resistance", function()
  local options = { initial = 0, times = 0.05, tol = 1e-9 }
  local layered = evolve({ domain = { -1, 1 }, interfaces = 0, beta = { 4, 1 }, capacity = { 0, 1 },
    left = function(t) return t < 0.03 and 1 or -1 end }, options)[1]
  local lumped = evolve({ left = { h = 4, ambient = function(t) return t < 0.03 and 1 or -1 end } },
    options)[1]
  expect.below(lumped:error("linf", { against = layered }), 1e-9)
end)

test("an insulated problem conserves its content to round-off", function()
  local capacity = { 2, 0, 3e3 }
  for m, geometry in ipairs { "slab", "cylinder", "sphere" } do
    for _, mesh in ipairs { {}, { n = 7 }, { n = 500, method = "ife" } } do
      mesh.initial, mesh.times, mesh.tol = { 1, 7, "x" }, { 10, 1e3, 1e12 }, 1e-3
      local history = ife.problem { geometry = geometry, left = INSULATED, right = INSULATED,
        interfaces = { { at = 0.3, partition = 5 }, { at = 0.6, resistance = 0.1 } },
        beta = { 1, 1e4, "100 + x" }, capacity = capacity }:evolve(mesh)
      local content = 2 * 0.3 ^ m / m + 3e3 * (1 - 0.6 ^ (m + 1)) / (m + 1)
      for _, u in ipairs(history) do
        expect.close((2 * u:integral(0, 0.3) + 3e3 * u:integral(0.6, 1)) / content, 1, 1e-13)
      end
    end
  end
end)

-- Under a loose tolerance each requested time costs exactly two steps.
local function error_after(count, fields, last)
  local times = {}
  for k = 1, count do times[k] = last * k / count end
  local history = evolve(fields, { times = times, n = 4, degree = 16, tol = 0.9 })
  return history[count]:error("linf")
end

test("the order in time is 9, and above 5 when stiff end data move", function()
  local mild = { beta = 1e-3, c = 1, exact = "sin(t)", left = INSULATED, right = INSULATED }
  expect.close(log(error_after(20, mild, 40) / error_after(40, mild, 40), 2), 9, 0.3)
  local stiff = { exact = "exp(-x)*sin(2*t - x)", f = 0 }
  expect.below(5, log(error_after(20, stiff, 20) / error_after(40, stiff, 20), 2))
end)

test("on a given mesh the order in space is that of the degree", function()
  local fields = { interfaces = 1 / 3, beta = { 1, 5 },
    exact = { "cos(x)*exp(-t)", "(cos(x)/5 + 0.8*cos(1/3))*exp(-t)" } }
  for _, method in ipairs { "enriched", "ife" } do
    local function gap(n)
      return evolve(fields, { times = 1, n = n, degree = 1, method = method })[1]:error("l2")
    end
    expect.close(log(gap(16) / gap(64), 4), 2, 0.1)
  end
end)

test("f, end data and moving jumps are derived from exact", function()
  local p = ife.problem { interfaces = { { at = 0.4, resistance = 0.3, partition = 2 } },
    geometry = "cylinder", beta = { "1 + x", 5 }, gamma = 1, capacity = { "2 + x", 1 },
    right = { h = 2 },
    exact = { "cos(3*t + x^2)", function(x, t) return exp(-t) + x * sin(t) end } }
  local history = p:evolve { times = { 0, 0.5, 3 }, tol = 1e-9 }
  expect.equal(#history.warnings, 2) -- that the two jumps were derived
  for k, t in ipairs(history.times) do
    expect.close(history[k](0.2), cos(3 * t + 0.04), 1e-9)
    expect.below(history[k]:error("linf"), 1e-9)
    expect.below(history[k]:error("h1"), 1e-7)
  end
  local function gap(n) return p:evolve { times = 1, n = n, method = "ife" }[1]:error("l2") end
  expect.below(gap(64), gap(16) / 10)
end)

test("an exact solution may change its formula in time", function()
  local history = evolve({ exact = "x^2 + max(0, t - 1)^2*cos(x)" }, { times = { 0.5, 2 } })
  expect.close({ history[1](0.5), history[2](0.5) }, { 0.25, 0.25 + cos(0.5) }, 1e-6)
end)

test("no brief pulse is stepped over", function()
  local pulses = {
    function(t) return (t > 3.3 and t < 3.3 + 2 ^ -20) and 2 ^ 20 or 0 end,
    function(t) return exp(-((t - 3.3) / 1e-5) ^ 2) / (1e-5 * sqrt(pi)) end,
    function(t) return max(0, 1 - abs(t - 3.3) * 1e4) * 1e4 end,
    function(t) return (t > 1 and t < 9 and t % 2 < 1e-3) and 250 or 0 end,
    function(t) return abs(opaque(t) - 3.3) < 0.02 and 25 or 0 end,
  }
  for _, pulse in ipairs(pulses) do
    for _, data in ipairs { { right = { flux = pulse } },
      { right = INSULATED, f = function(x, t) return 2 * x * pulse(t) end } } do
      data.left = INSULATED
      expect.close(evolve(data, { initial = 0, times = 20 })[1](0.5), 1, 1e-6)
    end
  end
end)

test("nor is one that is narrow in space too", function()
  local u = evolve({ left = INSULATED, right = INSULATED,
    f = "exp(-((t - 3.3)/1e-4)^2 - ((x - 0.37)/1e-4)^2)*1e8/pi" }, { initial = 0, times = 50 })[1]
  expect.close(u(0.9), 1, 1e-6)
end)

test("at a switch, u is the limit from before it", function()
  for _, off in ipairs { 0.3, 0.1 + 0.2, 0.7 - 0.4 } do
    local u = evolve({ left = function(t) return t < off and 1 or 0 end, right = INSULATED,
      beta = 1e3 }, { initial = 0, times = { 0.3, 0.5 } })
    expect.close({ u[1](0), u[1](1), u[2](0) }, { 1, 1, 0 }, 1e-6)
  end
end)

test("end data may be singular at the start", function()
  local u = evolve({ left = { flux = function(t) return -1 / sqrt(pi * t) end } },
    { initial = 0, times = 1e-3 })[1]
  expect_like(u, function(x) return quench(x, 1e-3) end, 1e-6)
end)

test("convection carries a narrow pulse across a mesh that was not made for it", function()
  local u = evolve({ beta = 1e-3, gamma = 1, f = 0,
    exact = "exp(-(x - 0.2 - t)^2/(4e-3*(t + 0.1)))/sqrt(t + 0.1)" }, { times = 0.5 })[1]
  expect.below(u:error("linf"), 1e-6)
end)

test("a solution restarts the evolution", function()
  local fields = { interfaces = { { at = 0.5, resistance = 1 } }, beta = { 1, 0.1 }, left = 1 }
  local whole = evolve(fields, { initial = 0, times = { 1e-4, 0.3 }, tol = 1e-9 })
  local rest = evolve(fields, { initial = whole[1], times = 0.3 - 1e-4, tol = 1e-9 })
  expect.below(rest[1]:error("linf", { against = whole[2] }), 2e-9)
end)

test("at t = 0, u is the initial values as they were given", function()
  local u = evolve({ interfaces = 0.5, beta = { 2, "1 + x" }, left = 9 },
    { initial = { sin, "x < 0.7 and 3 or x^2" }, times = 0 })[1]
  expect.close({ u(0), u(0.5, "-"), u(0.5), u(1) }, { 0, sin(0.5), 3, 1 }, 1e-12)
  expect.close({ u:flux(0.2), u:flux(0.8) }, { 2 * cos(0.2), 1.8 * 1.6 }, 1e-10)
end)

test("a degree that is asked for is kept", function()
  local u = evolve({ left = 1 }, { initial = 0, times = 1e-3, degree = 2 })[1]
  expect.equal(u.degree, 2)
  expect_like(u, function(x) return quench(x, 1e-3) end, 1e-6)
end)

test("a function of x alone is not handed t", function()
  local options = { initial = 0, times = 2 }
  local wrapped = evolve({ f = function(x) return atan(x) end }, options)[1]
  expect.below(evolve({ f = atan }, options)[1]:error("linf", { against = wrapped }), 1e-15)
end)

test("round-off that builds up in a mode that never decays is in the estimate", function()
  for _, source in ipairs { 1, 0.3, 7e5 } do
    local p = ife.problem { f = source, left = { flux = 0 }, right = { flux = -source } }
    for power = 2, 14, 2 do
      local h = p:evolve { initial = 0, times = { 5, 10 ^ power } }
      expect.below(abs(h[2](0) / source - 1 / 6) * 3, h.estimate)
      expect.equal(h.warnings[1] ~= nil, power > 8)
    end
  end
  expect.equal(ife.problem { f = 1 }:evolve { initial = 0, times = 1e14 }.warnings, {})
end)
