-- Negative h, total_flux and reservoirs.
local rand = require "support.random"
local shell = require "support.shell"
local within = require("support.agreement").within

local WALL = { total_flux = 0 }

test("a negative h feeds a growing mode, and eigs needs no ambient", function()
  local p = ife.problem { left = { h = -3 }, right = { flux = 0 } }
  local rate = -p:eigs { count = 1 }.values[1]
  expect.close(sqrt(rate) * tanh(sqrt(rate)), 3, 1e-9)
  expect.error(function() p:solve() end, "ambient")
  local function mode(x, t) return cosh(sqrt(rate) * (1 - x)) * exp(rate * t) end
  local u = p:with { left = { h = -3, ambient = 0 } }:evolve { initial = mode, times = 2 }[1]
  within(1e-6, u, function(x) return mode(x, 2) end, { 0, 0.5, 1 })
end)

test("total_flux is Danckwerts' inlet", function()
  local u = ife.problem { gamma = 1, c = 2, left = { total_flux = -2 }, right = exp(-1) }:solve()
  within(1e-10, u, function(x) return exp(-x) end, { 0, 0.5, 1 })
end)

test("between closed walls the content stays, and settles to Boltzmann's profile", function()
  rand.each(6, function(i)
    local gamma = rand.between(-8, 8)
    local p = ife.problem { gamma = gamma, left = WALL, right = WALL }
    expect.close(p:eigs { count = 2 }.values, { 0, pi ^ 2 + gamma ^ 2 / 4 }, 1e-8)
    if i % 2 == 0 then p = p:with { unknown = "u", beta = "1 + 0*u" } end
    local h = p:evolve { initial = "2*x", times = { 0.01, 5 } }
    -- Newton's iteration, which stops far below tol, leaves more than round-off.
    expect.close(h:integral(), { 1, 1 }, p.unknown and 1e-10 or 1e-13)
    within(1e-6, h[2], function(x) return gamma * exp(gamma * x) / (exp(gamma) - 1) end, { 0, 1 })
  end)
end)

test("flux = 0 across a flow is said to be no wall", function()
  local function warnings(left)
    return ife.problem { gamma = 3, left = left }:evolve { initial = 1, times = 0.1 }.warnings
  end
  shell.contains(warnings { flux = 0 }[1], "total_flux = 0")
  expect.equal({ warnings { h = 0 }, warnings(WALL) }, { {}, {} })
end)

test("a sphere and its bath keep their content, and share it in the end", function()
  rand.each(6, function(i)
    local bath, start = rand.magnitude(-2, 2), rand.between(2, 3)
    local p = ife.problem { geometry = "sphere", right = { reservoir = bath, initial = start } }
    if i % 2 == 0 then p = p:with { unknown = "u", beta = "1 + u" } end
    local h, content = p:evolve { initial = 1, times = { 0.001, 0.1, 10 } }, 1 / 3 + bath * start
    for _, u in ipairs(h) do expect.close(u:integral() + bath * u(1), content, 1e-12 * content) end
    expect.close(h[3](0), content / (1 / 3 + bath), 1e-6 * start)
  end)
end)

test("a bath cools into a half-space as exp(t) erfc(sqrt(t))", function()
  local p = ife.problem { domain = { 0, huge }, left = { reservoir = 1, initial = 1 } }
  local h = p:evolve { initial = 0, times = { 0.01, 4 }, tol = 1e-8 }
  expect.close(h:at(0), { exp(0.01) * erfc(0.1), exp(4) * erfc(2) }, 1e-8)
end)

test("a reservoir is a mass on the end of a string", function()
  local e = ife.problem { right = { reservoir = 2 } }:eigs { count = 3 }
  for n, value in ipairs(e.values) do
    expect.close(2 * sqrt(value) * tan(sqrt(value)), 1, 1e-8)
    expect.close((e.modes[n] ^ 2):integral() + 2 * e.modes[n](1) ^ 2, 1, 1e-9)
  end
end)

test("conditions that contradict each other are refused", function()
  local function refused(left, text)
    expect.error(function() ife.problem { left = left } end, text)
  end
  refused({ flux = 1, total_flux = 1 }, "both")
  refused({ initial = 1 }, "reservoir")
  refused({ reservoir = 1, h = 2 }, "ambient")
end)
