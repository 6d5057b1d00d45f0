-- Data that change in time, switches, quenches, blow-up and `stop`.
local rand = require "support.random"
local reference = require "support.reference"

local function insulated(fields)
  fields.left, fields.right = { flux = 0 }, { flux = 0 }
  return ife.problem(fields)
end

local function constant(value) return function() return value end end

-- A slab at 1 whose faces are held at 0, after the integral of beta / capacity has reached `age`.
local function quenched(age)
  return function(x)
    local sum = 1
    for k = 0, 30 do
      sum = sum - (-1) ^ k * (erfc((k + x) / sqrt(4 * age)) + erfc((k + 1 - x) / sqrt(4 * age)))
    end
    return sum
  end
end

test("a beta or a capacity that depends on t only changes the clock", function()
  for _, unknown in ipairs { false, "u" } do
    for _, fields in ipairs { { beta = "1 + 30*t" }, { capacity = "1/(1 + 30*t)" } } do
      fields.unknown = unknown or nil
      local h = ife.problem(fields):evolve { initial = 1, times = { 1e-4, 0.1 } }
      for k, t in ipairs(h.times) do
        reference.expect_within(1e-6, h[k], quenched(t + 15 * t ^ 2))
      end
    end
  end
end)

test("a short pulse of beta is not missed", function()
  rand.each(6, function()
    local on, width = rand.between(0.1, 0.9), rand.magnitude(-6, -2)
    local tol = rand.one_of { 1e-3, 1e-6 }
    local u = ife.problem { beta = function(_, t)
      return (t >= on and t < on + width) and 0.01 + 0.05 / width or 0.01
    end }:evolve { initial = 1, times = 1, tol = tol }[1]
    reference.expect_within(tol, u, quenched(0.06))
  end)
end)

test("a short pulse of a reaction is not missed, abrupt or smooth", function()
  rand.each(10, function()
    local on, width = rand.between(1, 9), rand.magnitude(-5, -1)
    local tol = rand.one_of { 1e-3, 1e-6 }
    for _, rate in ipairs {
      function(t) return (t >= on and t < on + width) and 1 / width or 0 end,
      function(t) return exp(-((t - on) / width) ^ 2) / (width * sqrt(pi)) end,
    } do
      local p = insulated { unknown = "u", f = function(_, t, u) return -rate(t) * u ^ 2 end }
      reference.expect_within(tol, p:evolve { initial = 1, times = 10, tol = tol }[1],
        constant(0.5))
    end
  end)
end)

test("a smooth burst of heat in x and t is all stored", function()
  for _, width in ipairs { 0.1, 1e-3 } do
    local u = insulated { unknown = "T", beta = "1 + T^2", f = function(x, t)
      return exp(-((x - 0.45) / width) ^ 2 - ((t - 0.6) / width) ^ 2) / (pi * width ^ 2)
    end }:evolve { initial = 1, times = 2 }[1]
    expect.close(u:integral(), 2, 1e-5)
    expect.equal(u.warnings, {})
  end
end)

test("a source that changes when u passes a level", function()
  local p = insulated { unknown = "u", f = function(u) return u < 1 and 1 or 3 end }
  for _, tol in ipairs { 1e-3, 1e-8 } do
    reference.expect_within(tol, p:evolve { initial = 0, times = 2, tol = tol }[1], constant(4))
  end
end)

test("an end value that switches on late, with k and capacity in proportion", function()
  local h = ife.problem { unknown = "T", beta = "1 + T", capacity = "1 + T",
    left = function(t) return t < 5 and 0 or 2 end }:evolve { initial = 0, times = { 4, 5.001 } }
  expect.equal(h[1](0.1), 0)
  reference.expect_within(1e-6, h[2], function(x)
    return sqrt(1 + 8 * erfc(x / (2 * sqrt(0.001)))) - 1
  end, 0, 0.3)
end)

test("logistic growth from a small seed keeps its timing", function()
  for _, seed in ipairs { 1e-3, 1e-12 } do
    local p = insulated { unknown = "u", f = "u*(1 - u)" }
    reference.expect_within(1e-6, p:evolve { initial = seed, times = log(1 / seed - 1) }[1],
      constant(0.5))
  end
end)

test("blow-up ends with an error that gives the time, and is accurate before it", function()
  for f, time in pairs { ["u^2"] = 0.5, ["u^3"] = 0.125, ["exp(u)"] = exp(-2) } do
    local message = expect.error(function()
      insulated { unknown = "u", f = f }:evolve { initial = 2, times = 1 }
    end, "t = ")
    expect.close(tonumber(message:match "t = ([%d.e+-]*%d)"), time, 1e-4)
  end
  for _, tol in ipairs { 1e-3, 1e-6 } do
    local u = insulated { unknown = "u", f = "u^2" }:evolve { initial = 1, times = 0.999,
      tol = tol }[1]
    reference.expect_within(tol, u, constant(1000))
  end
end)

test("stop finds when a body has cooled by radiation, and ends a run before blow-up", function()
  local cooled = insulated { unknown = "T", f = "-1e-9*T^4" }:evolve { initial = 1000, times = 1e6,
    stop = function(u) return u:mean() - 500 end }
  expect.close(cooled.times, { 7 / 3 }, 1e-5)
  local ignited = insulated { unknown = "u", f = "exp(u)" }:evolve { initial = 0, times = 5,
    stop = function(u) return u:max() - 10 end }
  expect.close(ignited.times, { 1 - exp(-10) }, 1e-5)
  expect.equal({ cooled.stopped, ignited.stopped, cooled.warnings }, { true, true, {} })
end)

test("the initial time alone, with an end that cannot be traced", function()
  local p = ife.problem { unknown = "u", beta = "1 + u^2",
    right = function(t) return tonumber(("%g"):format(t)) end }
  expect.below(math.abs(p:evolve { initial = "x*(1 - x)", times = { 0 } }[1](0.5) - 0.25), 1e-14)
end)
