-- Curves as a problem's data, directly or inside its functions.
local rand = require "support.random"
local numerics = require "support.numerics"
local shell = require "support.shell"

local function is_traced(p) return not tostring(p):find("Not traced") end

local function random_curve(count, a, b, between)
  local xs = rand.positions(count, a, b)
  xs[1], xs[count] = a, b
  return ife.curve { x = xs, y = rand.list(count, function() return rand.between(1, 3) end),
    between = between or rand.one_of { "linear", "cubic", "step" } }, xs
end

test("a curve is a coefficient, and the solver knows its knots", function()
  rand.each(30, function()
    local beta, knots = random_curve(random(2, 30), 0, 1)
    local u = ife.problem { beta = beta, right = 1 }:solve()
    expect.equal(u.warnings, {})
    expect.close(1 / u:flux(0), numerics.integrate(function(x) return 1 / beta(x) end, knots), 1e-9)
  end)
end)

test("inside a function it stays traced, whatever its argument", function()
  rand.each(20, function()
    local c = random_curve(20, 0, 1)
    for _, case in ipairs {
      { function(x) return c(x) end, c:integral() },
      { function(x) return c(1 - x) end, c:integral() },
      { function(x) return 2 * x * c(x * x) end, c:integral() },
      { function(x) return max(c(x), 2) end, max(c, 2):integral() },
    } do
      local p = ife.problem { f = case[1], left = { flux = 0 } }
      assert(is_traced(p))
      local u = p:solve()
      expect.close(u:flux(1), -case[2], 1e-13)
      expect.below(u.n, 60)
    end
  end)
end)

test("one narrow tooth among many knots is not missed", function()
  local xs, ys = linspace(0, 100, 100001), {}
  for i = 1, #xs do ys[i] = i == 61803 and 1000 or 0 end
  local c = ife.curve { x = xs, y = ys }
  local p = ife.problem { f = function(x) return 100 * c(100 * x) end, left = { flux = 0 } }
  expect.close(p:solve():flux(1), -1, 1e-10)
end)

test("its derivative serves exact, and a solution inside a function is traced too", function()
  local beta = ife.curve { x = { 0, 0.4, 1 }, y = { 1, 3, 2 }, between = "cubic" }
  expect.below(ife.problem { beta = beta, exact = sin }:solve():error("linf"), 1e-12)
  local v = ife.problem { f = 2 }:solve { n = 7 }
  local p = ife.problem { exact = function(x) return v(x) ^ 2 + v:flux(x) end }
  assert(is_traced(p))
  expect.close(p:solve()(0.25), (3 / 16) ^ 2 + 0.5, 1e-12)
end)

test("at an interface a curve's jump is taken from inside each layer", function()
  local exact = ife.curve { x = { 0, 0.3, 0.3, 1 }, y = { 0, 0.3, 1.3, 2 } }
  local u = ife.problem { interfaces = { at = 0.3, jump = 1 }, exact = exact }:solve { n = 2 }
  expect.equal(u.warnings, {})
  expect.below(u:error("interface"), 1e-14)
end)

test("a jump of a curve inside a given element is still warned of", function()
  local f = ife.curve { x = { 0, 0.3, 1 }, y = { 1, 0, 0 }, between = "step" }
  shell.contains(ife.problem { f = f }:solve { n = 2 }.warnings[1], "f jumps at x = 0.3")
end)

test("in time, as end data or inside a function, every knot is a stop", function()
  rand.each(10, function()
    local c = random_curve(40, 0, 10)
    for _, fields in ipairs { { right = { flux = c } },
      { right = { flux = function(t) return c(10 - t) end } },
      { right = { flux = 0 }, f = function(x, t) return 2 * x * c(t) end } } do
      fields.left = { flux = 0 }
      assert(is_traced(ife.problem(fields)))
      local h = ife.problem(fields):evolve { initial = 0, times = 10 }
      expect.equal(h.warnings, {})
      expect.close(h[1]:integral(), c:integral(), 1e-11)
    end
  end)
end)

test("a schedule repeats, in other units", function()
  local heater = ife.curve { x = { 0, 0.01, 24 }, y = { 5, 0, 0 },
    between = "step", outside = "repeat" }
  local p = ife.problem { left = { flux = 0 },
    right = { flux = function(t) return heater(t / 3600) end } }
  expect.close(p:evolve { initial = 0, times = 30 * 86400 }[1]:integral(), 30 * 36 * 5, 1e-6)
end)

test("a curve is an initial value", function()
  local tent = ife.curve { x = { 0, 0.5, 1 }, y = { 0, 1, 0 } }
  local h = ife.problem {}:evolve { initial = tent, times = { 0, 0.5 }, tol = 1e-9 }
  expect.close({ h[1](0.25), h[2](0.5) }, { 0.5, 8 / pi ^ 2 * exp(-pi ^ 2 / 2) }, 1e-10)
end)

test("data that end too soon name their range and the option", function()
  local c = ife.curve { x = { 0, 0.9 }, y = { 1, 2 } }
  for _, work in ipairs {
    function() ife.problem { beta = c } end,
    function() ife.problem { f = function(x) return c(x) end }:solve() end,
    function() ife.problem { f = function(x) return max(c(x), 5) end }:solve() end,
    function() ife.problem { left = c }:evolve { initial = 0, times = 0.9001 } end,
  } do
    shell.contains(expect.error(work, "[0, 0.9]"), "outside =")
  end
  expect.close(ife.problem { left = c }:evolve { initial = 0, times = 0.9 }[1](0), 2)
end)

test("a long search by hand is pointed to ife.curve", function()
  local function searching(count)
    return ife.problem { f = function(x)
      for i = 1, count do
        if x <= i / count then return 1 + abs(i % 2 - (i - x * count)) end
      end
    end }
  end
  shell.contains(searching(2100):solve().warnings[1], "ife.curve")
  expect.equal(searching(100):solve().warnings, {})
end)
