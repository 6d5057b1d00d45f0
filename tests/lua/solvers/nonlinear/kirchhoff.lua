-- With K the integral of k(T), Kirchhoff's transform turns -(k T')' = f into -K'' = f.
local rand = require "support.random"
local reference = require "support.reference"

local THICKNESS = 0.2

-- A wall between two temperatures, whose source raises K at the middle by `bulge` of its drop.
local function check_wall(k, potential, hot, cold, bulge, tol)
  local drop = potential(hot) - potential(cold)
  local u = ife.problem { unknown = "T", domain = { 0, THICKNESS }, beta = k, left = hot,
    right = cold, f = 8 * bulge * drop / THICKNESS ^ 2 }:solve { tol = tol }
  reference.expect_within(tol, u, function(x)
    local s = x / THICKNESS
    local level = potential(hot) - drop * s + 4 * bulge * drop * s * (1 - s)
    return reference.bisect(function(T) return potential(T) - level end, cold / 2, 4 * hot)
  end, 0, THICKNESS)
  expect.close(u:flux(0) * THICKNESS / drop, 4 * bulge - 1, 10 * tol * (1 + 4 * bulge))
end

local function random_wall(k, potential, tolerances)
  check_wall(k, potential, rand.between(900, 1200), rand.between(250, 350),
    rand.one_of { 0, 0.3 }, rand.one_of(tolerances))
end

test("power laws", function()
  rand.each(20, function()
    local power, size = rand.between(-0.9, 4), rand.magnitude(-6, 6)
    random_wall(function(T) return size * T ^ power end,
      function(T) return size * T ^ (power + 1) / (power + 1) end, { 1e-4, 1e-7, 1e-10 })
  end)
end)

test("exponentials that span up to five decades", function()
  rand.each(20, function()
    local scale = rand.between(80, 500)
    random_wall(function(T) return exp(T / scale) end,
      function(T) return scale * exp(T / scale) end, { 1e-4, 1e-7 })
  end)
end)

test("a measured curve, with a kink at each point", function()
  rand.each(15, function()
    local temperatures = { 100, 400, 550, 700, 850, 5000 }
    local measured = rand.list(#temperatures, function() return rand.between(10, 60) end)
    local function potential(T)
      local sum = 0
      for i = 1, #temperatures - 1 do
        local width = temperatures[i + 1] - temperatures[i]
        local part = max(0, min(width, T - temperatures[i]))
        sum = sum + part * (measured[i] + (measured[i + 1] - measured[i]) * part / (2 * width))
      end
      return sum
    end
    local k = ife.curve { x = temperatures, y = measured }
    random_wall(function(T) return k(T) end, potential, { 1e-4, 1e-7, 1e-10 })
  end)
end)

test("a conductivity that jumps at a temperature", function()
  rand.each(15, function()
    local change, ratio = rand.between(400, 850), rand.magnitude(-1, 1)
    random_wall(function(T) return T < change and 1 or ratio end,
      function(T) return min(T, change) + ratio * max(T - change, 0) end, { 1e-4, 1e-7, 1e-10 })
  end)
end)

test("a conductivity that jumps twentyfold", function()
  local u = ife.problem { unknown = "T", right = 1,
    beta = function(T) return T < 0.8 and 1 or 20 end }:solve()
  reference.expect_within(1e-10, u, function(x) return min(4.8 * x, 0.76 + 0.24 * x) end)
end)

test("a pipe and a shell that radiate, in kelvin", function()
  rand.each(20, function(seed)
    local m, hot, emission = 1 + seed % 2, rand.between(400, 3000), 5.67e-8 * math.random()
    local function potential(T) return 0.5 * T + 4e-4 * T ^ 2 end
    local function loss(T) return emission * (T ^ 4 - 300 ^ 4) end
    local function resistance(x) return m == 1 and log(x / 0.5) or 2 - 1 / x end
    local surface = reference.bisect(function(T)
      return potential(hot) - potential(T) - loss(T) * resistance(1)
    end, 300, hot)
    local u = ife.problem { unknown = "T", geometry = m == 1 and "cylinder" or "sphere",
      domain = { 0.5, 1 }, beta = "0.5 + 8e-4*T", left = hot,
      right = { flux = function(T) return -loss(T) end } }:solve()
    reference.expect_within(1e-10, u, function(x)
      local level = potential(hot) - loss(surface) * resistance(x)
      return (sqrt(0.25 + 16e-4 * level) - 0.5) / 8e-4
    end, 0.5, 1)
  end)
end)

test("in time, when the capacity is in proportion to k, K obeys the heat equation", function()
  local h = ife.problem { unknown = "T", beta = "exp(T)", capacity = "exp(T)", left = 3,
    right = { flux = 0 } }:evolve { initial = 0, times = { 1e-5, 1e-3 } }
  for k, t in ipairs(h.times) do
    reference.expect_within(1e-6, h[k], function(x)
      return log(1 + (exp(3) - 1) * erfc(x / (2 * sqrt(t))))
    end, 0, 10 * sqrt(t))
  end
end)

test("in time, with k and capacity that jump together", function()
  local function k(T) return T < 0.5 and 1 or 4 end
  local u = ife.problem { unknown = "T", beta = k, capacity = k, left = 1 }:evolve { initial = 0,
    times = 0.005, tol = 1e-3 }[1]
  reference.expect_within(1e-3, u, function(x)
    local level = 2.5 * erfc(x / (2 * sqrt(0.005)))
    return min(level, 0.5) + max(level - 0.5, 0) / 4
  end)
end)
