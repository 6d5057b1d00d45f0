-- Infinite domains, against closed forms.
local agreement = require "support.agreement"
local rand = require "support.random"
local shell = require "support.shell"

local within, FAR = agreement.within, agreement.HALF_LINE
local HALF, LINE = { 0, huge }, { -huge, huge }

local function solved(fields, options) return ife.problem(fields):solve(options) end

test("a fin with drift decays at its characteristic rate, in any units", function()
  rand.each(12, function()
    local length, beta = rand.magnitude(-9, 6), rand.magnitude(-6, 6)
    local gamma, c = rand.between(-3, 3), rand.magnitude(-1, 1)
    local rate = (gamma - sqrt(gamma ^ 2 + 4 * c)) / 2 / length
    local u = solved { domain = HALF, beta = beta, gamma = gamma * beta / length,
      c = c * beta / length ^ 2, left = 1 }
    within(1e-10, u, function(x) return exp(rate * x) end, { 0, length / 3, 2 * length, 1e30 })
    expect.close(u:integral() * rate, -1, 1e-9)
  end)
end)

test("a limit is met, or is found when none is given", function()
  local u = solved { domain = HALF, c = 4, f = 8, left = 1, right = 2 }
  within(1e-10, u, function(x) return 2 - exp(-2 * x) end, FAR)
  within(1e-10, solved { domain = HALF, f = "exp(-x)" }, function(x) return 1 - exp(-x) end, FAR)
  expect.close(u(huge), 2, 1e-10)
end)

test("the potential of a charged ball falls as 1/r", function()
  local u = solved { geometry = "sphere", domain = HALF, interfaces = 1, f = { 6, 0 }, right = 0 }
  within(1e-10, u, function(r) return r < 1 and 3 - r ^ 2 or 2 / r end, FAR)
  expect.error(function() u:integral() end, "does not converge")
end)

test("the last layer may be infinitely thick", function()
  local u = solved { layers = { { thickness = 1, beta = 2 }, { thickness = huge, c = 1 } },
    left = 1 }
  expect.close({ u(1), u(2), u(huge) }, { 2 / 3, 2 / 3 / exp(1), 0 }, 1e-10)
  expect.equal(u.interfaces, { 1 })
end)

test("a source far from the origin is found", function()
  local u = solved { domain = LINE, c = 1, f = "exp(-(x - 1e4)^2)" }
  expect.close(u:integral(), sqrt(pi), 1e-9)
  expect.close(select(2, u:max()), 1e4, 1e-4)
end)

test("a problem with no bounded solution, or a limit that cannot be met, is refused", function()
  local function refused(fields, text) expect.error(function() solved(fields) end, text) end
  refused({ domain = HALF, f = 1, left = 1 }, "no bounded solution")
  refused({ domain = HALF, left = { flux = 1 } }, "no bounded solution")
  refused({ domain = HALF, left = 1, right = 0 }, "limit")
  refused({ domain = { 1, huge }, geometry = "cylinder", left = 1, right = 0 }, "limit")
  refused({ domain = HALF, c = 4, f = 8, left = 1, right = 2.001 }, "limit")
  refused({ domain = HALF, c = -1, left = 1 }, "waves")
  refused({ domain = HALF, c = 1, right = { h = 1, ambient = 0 } }, "right is at infinity")
  expect.error(function() solved({ domain = HALF, c = 1 }, { n = 8 }) end, "infinite")
end)

test("nonlinear problems and systems: a double layer, Thomas and Fermi, a decay chain", function()
  local layer = solved { unknown = "u", domain = HALF, f = "-sinh(u)", left = 8, right = 0 }
  within(1e-10, layer, function(x)
    return 2 * log((1 + tanh(2) * exp(-x)) / (1 - tanh(2) * exp(-x)))
  end, FAR)
  local atom = solved({ unknown = "u", domain = HALF, f = "-abs(u)^1.5/sqrt(x)", left = 1,
    right = 0 }, { tol = 1e-8 })
  expect.close(atom:flux(0), -1.588071022611375, 1e-7) -- Baker's constant
  local chain = ife.system { domain = HALF, { unknown = "a", f = "-a", left = 1 },
    { unknown = "b", f = "a - 4*b", left = 0 } }:solve()
  within(1e-10, chain.b, function(x) return (exp(-x) - exp(-2 * x)) / 3 end, FAR)
end)

test("only the eigenvalues below the continuum are given", function()
  local well = ife.problem { domain = LINE, c = "3 - 6/cosh(x)^2" }
  local all, more = well:eigs(), well:eigs { count = 5 }
  expect.close({ all.values, more.values }, { { -1, 2 }, { -1, 2 } }, 1e-9)
  expect.close(all.continuum, 3)
  expect.equal(all.warnings, {})
  shell.contains(more.warnings[1], "only 2 eigenvalues below the continuous spectrum")
  shell.contains(more.warnings[1], "starts at 3")
  expect.error(function() ife.problem { domain = HALF }:eigs() end, "no eigenvalue below")
  expect.error(function() ife.problem { domain = HALF, c = "-exp(x)" }:eigs() end, "no lowest")
end)

test("a very shallow well binds one very wide state", function()
  local depth = 1e-3
  local well = ife.problem { domain = LINE, interfaces = { -1, 1 }, c = { 0, -depth, 0 } }
  local energy = well:eigs { count = 1 }.values[1]
  expect.close(sqrt(depth + energy) * tan(sqrt(depth + energy)) / sqrt(-energy), 1, 1e-9)
end)

test("hydrogen's modes are orthonormal on the half-line", function()
  local modes = ife.problem { domain = HALF, c = "-2/x" }:eigs { count = 2 }.modes
  within(1e-8, modes[1], function(r) return 2 * r * exp(-r) end, FAR)
  expect.close({ (modes[2] ^ 2):integral(), (modes[1] * modes[2]):integral() }, { 1, 0 }, 1e-9)
end)

test("heat spreads along a line, and into a half-space until `stop`", function()
  local line = ife.problem { domain = LINE }
  local u = line:evolve { initial = "exp(-x^2)", times = { 1, 100 }, tol = 1e-8 }[2]
  within(1e-8, u, function(x) return exp(-x ^ 2 / 401) / sqrt(401) end, FAR)
  local box = line:evolve { initial = "(x > 1000 and x < 1001) and 1 or 0", times = 1 }[1]
  expect.close(box:integral(), 1, 1e-6)
  local warmed = ife.problem { domain = HALF, left = 1 }:evolve { initial = 0, times = 100,
    stop = function(v) return v(1) - erfc(0.5) end }
  expect.close(warmed.times[1], 1, 1e-5)
  expect.error(function() line:evolve { initial = "x", times = 1 } end, "initial")
end)

test("Fisher's wave travels along the whole line", function()
  local function wave(x, t) return 1 / (1 + exp(x / sqrt(6) - 5 * t / 6)) ^ 2 end
  local u = ife.problem { domain = LINE, unknown = "u", f = "u*(1 - u)" }
    :evolve { initial = wave, times = 10 }[1]
  within(1e-6, u, function(x) return wave(x, 10) end, { -1e5, 0, 10, 20, 30, 1e3 })
end)

test("a plot shows where the solution changes", function()
  local text = tostring(solved { domain = HALF, beta = 1e-6, c = 1, left = 1 }:plot())
  assert(text:find("10⁻³") or text:find("1e%-3") or text:find("0%.00%d"), text)
end)

test("long data are followed to their end, and data that repeat have no limit", function()
  local xs, zigzag = linspace(0, 10000, 10001), {}
  for i in ipairs(xs) do zigzag[i] = (i + 1) % 2 end
  local p = ife.problem { domain = HALF, c = 1, left = { flux = 0 } }
  local u = p:with { f = ife.curve { x = xs, y = zigzag, outside = "hold" } }:solve()
  expect.close(u:integral(), 5000, 1e-6)
  local repeating = ife.curve { x = { 0, 1, 2 }, y = { 0, 1, 0 }, outside = "repeat" }
  expect.error(function() p:with { f = repeating }:solve() end, "limit at infinity")
end)
