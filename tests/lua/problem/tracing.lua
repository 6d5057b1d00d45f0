-- Tracing never changes what a function means.
local rand = require "support.random"
local numerics = require "support.numerics"
local opaque = require("support.hide").function_of_x

local function is_traced(p) return not tostring(p):find("Not traced") end

-- The zero solution's error is minus `exact`, as the engine evaluates it.
local function engine_values(g, xs)
  local zero =
    ife.problem { domain = { 0.1, 2 }, exact = g, f = 0, left = 0, right = 0 }:solve { n = 1 }
  local values = require("ife.results.solution").errors_at(zero, "value", xs)
  for i, value in ipairs(values) do values[i] = -value end
  return values
end

local SMOOTH =
  { "(%s + %s)", "(%s - %s)", "(%s * %s)", "(%s / (2 + (%s)^2))", "sin(%s)", "math.cos(%s)",
  "exp(-(%s)^2)", "tanh(%s)", "atan(%s)", "erf(%s)", "erfc(%s)", "log(2 + sin(%s))",
    "sqrt(1 + (%s)^2)",
  "(1.5 + cos(%s))^sin(%s)", "(sin(%s))^3", "(-%s)", "asin(sin(%s)/2)", "acos(tanh(%s)/2)",
    "tan(sin(%s))",
  "sinh(cos(%s))", "cosh(sin(%s))", "atan(%s, 2 + sin(%s))", "log(3 + cos(%s), 10)", "rad(%s)",
  "(2 + sin(%s))^-1", "(2 + sin(%s))^0.3" }
local BRANCHING = { "abs(%s)", "max(%s, %s)", "min(%s, 0.5)", "floor(1.9*sin(%s))", "ceil(sin(%s))",
  "((%s) %% 0.7)",
  "(x < 0.9 and %s or %s)", "(%s >= 0.3 and 1 or x)", "fmod(%s, 0.9)", "((%s) // 1.1)",
    "(select(2, modf(%s)))" }

local function random_formula(depth, branching)
  if depth == 0 then return random(3) > 1 and "x" or ("(%.3f)"):format(rand.between(-2, 2)) end
  local form = rand.one_of(branching and random(3) == 1 and BRANCHING or SMOOTH)
  return form:format(random_formula(depth - 1, branching),
    random_formula(random(0, depth - 1), branching))
end

local function compile(text) return load("local x = ...; return " .. text) end

test("random functions give the same numbers traced and called", function()
  local traced = 0
  rand.each(300, function()
    local text = random_formula(random(4), true)
    local g, xs = compile(text), rand.positions(20, 0.1, 2)
    for i, value in ipairs(engine_values(g, xs)) do
      assert(abs(value - g(xs[i])) <= 1e-13 * (1 + abs(value)), text)
    end
    if is_traced(ife.problem { domain = { 0.1, 2 }, f = g }) then traced = traced + 1 end
  end)
  assert(traced > 270, "only " .. traced .. " were traced")
end)

test("and the same solutions", function()
  rand.each(60, function()
    local g = compile(random_formula(random(3), true))
    local function solve(h)
      return ife.problem { domain = { 0.1, 2 }, interfaces = 1.3, f = h, gamma = h, right = 1,
        beta = function(x) return 2 + sin(h(x)) end }:solve { n = 9, degree = 3 }
    end
    expect.below(solve(g):error("linf", { against = solve(opaque(g)) }), 1e-11)
  end)
end)

test("derivatives of random functions integrate back to them", function()
  rand.each(150, function()
    local text = random_formula(random(3))
    local u =
      ife.problem { domain = { 0.1, 2 }, exact = text, beta = "1 + x", gamma = sin, c = 1 }:solve()
    assert(u:error("linf") <= 1e-9 * (1 + abs(u(1))) and u:error("h1") <= 1e-8 * (1 + abs(u(1))),
      text)
  end)
end)

local weights, knots = { 1, 0.5, 0.25 }, { 3, 1, 4, 1, 5 }

local ORDINARY = {
  function(x) if x < 0.4 then return x * x elseif x <= 0.7 then return 1 end return math.sin(x) end,
  function(x)
    local sum = 0
    for k, weight in ipairs(weights) do sum = sum + weight * math.sin(k * x) end
    return sum
  end,
  function(x) -- a table look-up
    local i = math.min(math.floor(4 * x), 3)
    return knots[i + 1] + (4 * x - i) * (knots[i + 2] - knots[i + 1])
  end,
  function(x) -- a loop on x
    local term, sum, k = 1, 0, 0
    while term > 1e-17 do sum, k, term = sum + term, k + 1, term * x / (k + 1) end
    return sum
  end,
  function(x) assert(type(x) == "number" and math.type(x) == "float") return tonumber(x) end,
  function(x) return x == 0.5 and 1 or sin(x - 0.5) / (x - 0.5) end,
  setmetatable({}, { __call = function(_, x) return 2 * x end }),
}

local function mean_flux_drop(f)
  local u = ife.problem { f = f }:solve { n = 3, degree = 1 }
  return u(1 / 3)
end

-- u(1/3) for -u'' = f, by Green's function.
local function by_green(f)
  return numerics.integrate(function(x) return f(x) * min(2 * x, 1 - x) / 3 end,
    { 0, 0.25, 1 / 3, 0.4, 0.5, 0.7, 0.75, 1 })
end

test("ordinary Lua is traced", function()
  for i, f in ipairs(ORDINARY) do
    assert(is_traced(ife.problem { f = f }), "function " .. i)
    expect.close(mean_flux_drop(f), by_green(f), 1e-15)
  end
end)

test("what cannot be traced is called directly, and printing says so", function()
  local cache, last = {}, 0
  for i, f in ipairs {
    function(x) return tonumber(("%.17g"):format(x)) end,
    function(x) return tonumber(tostring(x)) and x end,
    function(x) local sum = 0 for _ = 1, 4 * x do sum = sum + 1 end return sum end,
    function(x) return x == x + 0 and not rawequal(x, x + 0) and 0 or x end,
    function(x) last = max(last, x) return x + 0 * last end,
    function(x) cache[x] =
      cache[x] or string.pack("d", x) return (string.unpack("d", cache[x])) end,
    function(x) return select(2, pcall(string.pack, "d", x)):len() == 8 and x or 0 end,
  } do
    if i ~= 5 then
      assert(tostring(ife.problem { f = f }):find("Not traced, so called directly: f"), i)
    end
    expect.close(mean_flux_drop(f), by_green(f), 1e-15)
  end
end)

test("a function is called a few times, however fine the mesh", function()
  local calls = 0
  ife.problem { f = function(x) calls = calls + 1 return sin(x) end }:solve { n = 1e5 }
  expect.below(calls, 10)
end)

test("a recording that is kept acts as its number", function()
  local kept
  ife.problem { f = function(x) kept = kept or x return x end }:solve { n = 2 }
  expect.equal(math.type(kept + 1), "float")
  assert(kept < 1 and sin(kept) == sin(kept * 1) and tonumber(tostring(kept)))
  expect.close(ife.problem { f = function() return 2 + 0 * kept end }:solve { n = 2 }(0.5), 0.25,
    1e-15)
end)

test("functions are read at each solve, and a solution is a snapshot", function()
  local k = 1
  local p =
    ife.problem { exact = function(x) return sin(k * x) end, beta = function(x) return k + x end }
  local first = p:solve { n = 4 }
  local before = { first(0.3), first:flux(0.3), first:errors(), first:points("gauss") }
  k = 2
  expect.close(p:solve()(0.3), sin(0.6), 1e-12)
  expect.equal({ first(0.3), first:flux(0.3), first:errors(), first:points("gauss") }, before)
end)

test("an untraced exact that has changed is refused, not misread", function()
  local k = 1
  local u = ife.problem { exact = opaque(function(x) return k * x end), f = 0 }:solve { n = 2 }
  expect.below(u:error("linf"), 1e-15)
  k = 2
  expect.error(function() u:error("linf") end, "has changed")
end)

test("at an interface the limit is taken from inside, however the tie is broken", function()
  for _, hide in ipairs { function(g) return g end, opaque } do
    for _, left_of in ipairs { function(x) return x < 0.3 end, function(x) return x <= 0.3 end,
      function(x) return x < 0.1 + 0.2 end } do
      local u = ife.problem { interfaces = { at = 0.3, jump = 0.7 }, f = 0,
        beta = hide(function(x) return left_of(x) and 1 or 0.5 end),
        exact = hide(function(x) return left_of(x) and x or 2 * x + 0.4 end),
        derivative = hide(function(x) return left_of(x) and 1 or 2 end) }:solve { n = 4 }
      expect.equal(u.warnings, {})
      expect.below(max(u:error("interface"), u:error("linf", { quantity = "flux" })), 3e-15)
    end
  end
end)

test("an exact that cannot be traced needs a derivative, or f", function()
  local p = ife.problem { exact = opaque(sin) }
  expect.error(function() p:solve { n = 4 } end, "give f")
  expect.below(p:with { derivative = cos }:solve():error("h1"), 1e-12)
  local u = p:with { f = sin }:solve()
  expect.below(u:error("l2"), 1e-12)
  expect.error(function() u:error("h1") end, "derivative")
end)

test("a narrow feature is found, whether a branch or an exponential makes it", function()
  for _, f in ipairs { "abs(x - 0.37) < 1e-7 and 5e6 or 0",
    "exp(-((x - 0.37)/1e-7)^2)/1e-7/sqrt(pi)",
    "(tanh((x - 0.3699999)*1e8) - tanh((x - 0.3700001)*1e8))/4e-7",
      "0.5e7/cosh((x - 0.37)*1e7)^2" } do
    expect.close(ife.problem { f = f }:solve { n = 2, degree = 1 }(0.5), 0.37 / 2, 1e-9)
  end
end)

test("an earlier solution is a coefficient, directly or inside a function", function()
  local source = ife.problem { f = 2 }:solve { n = 7 }
  for _, f in ipairs { source, function(x) return source(x) end } do
    expect.close(ife.problem { f = f }:solve()(0.5), 5 / 192, 1e-14)
  end
  local level = ife.problem { left = 1, right = 2 }:solve { n = 3 }
  expect.below(ife.problem { beta = level, exact = "log(1 + x)" }:solve { n = 2 }:error("linf"),
    1e-15)
end)

test("a derived f that is zero but for round-off is not taken for a rough one", function()
  for _, fields in ipairs { { beta = "1 + x", exact = "log(1 + x)" },
    { c = 0.09, exact = "exp(0.3*x)" },
    { geometry = "cylinder", domain = { 1, 3 }, exact = log },
      { geometry = "sphere", c = -9, exact = "sin(3*x)/x" } } do
    local u = ife.problem(fields):solve()
    expect.equal(u.warnings, {})
    expect.below(u.n, 10)
    expect.below(u:error("linf"), 1e-12)
  end
end)

test("a derivative may overflow on the way, or be 0 times infinity at an end", function()
  for _, exact in ipairs { "1/(1 + exp((x - 0.5)/5e-4))", "1/cosh((x - 0.5)/5e-4)", "x^2*sqrt(x)",
    "exp(-1/x)" } do
    local u = ife.problem { exact = exact }:solve()
    expect.equal(u.warnings, {})
    expect.below(u:error("linf"), 1e-10)
    expect.below(u:error("linf", { quantity = "flux" }), 1e-7)
  end
end)

test("a search through a long table is traced, in either direction", function()
  for _, direction in ipairs { 1, -1 } do
    local function f(x) -- a triangle wave of mean 1/2
      for i = 1, 500 do
        local edge = direction > 0 and i / 500 or 1 - i / 500
        if direction * x <= direction * edge then return abs(i % 2 - abs(x - edge) * 500) end
      end
    end
    local p = ife.problem { f = f, left = { flux = 0 } }
    assert(is_traced(p))
    expect.close(p:solve():flux(1), -0.5, 1e-12)
  end
end)

test("a formula sees global variables", function()
  rawset(_G, "t", 3)
  expect.close(ife.problem { f = "2*t" }:solve { n = 2 }(0.5), 0.75, 1e-15)
  rawset(_G, "t", nil)
end)

test("x can be any number of a problem that the function solves", function()
  for field, slope in pairs { f = 1 / 8, right = 1 / 2 } do
    local function inner(x) return ife.problem { [field] = x }:solve { n = 1 }(0.5) end
    expect.close(ife.problem { f = inner }:solve { n = 2 }(0.5), slope / 16)
  end
end)

local function is_nan(y) return y ~= y end

test("a branch that Lua does not report is not dropped", function()
  -- Each is 1, but 3 on an interval of this length.
  for i, case in ipairs {
    { 0.04, function(x) local y = sqrt(abs(x - 0.375) - 0.02) return y ~= y and 3 or 1 end },
    { 0.002, function(x) return is_nan(sqrt((x - 0.7) ^ 2 - 1e-6)) and 3 or 1 end },
    { 1 - log(2 ^ 1023 * (2 - 2 ^ -52)) / 720,
      function(x) return exp(720 * x) == huge and 3 or 1 end },
    { 0.01,
      function(x) return select(2, pcall(string.format, "%.2f", x)) == "0.37" and 3 or 1 end },
    { 0.01, function(x)
      local _, text = pcall(string.format, "%.2f", x)
      return text:find("^0%.37") and 3 or 1
    end },
    { 0.04, function(x) return coroutine.wrap(is_nan)(sqrt((x - 0.2) ^ 2 - 4e-4)) and 3 or 1 end },
  } do
    local p = ife.problem { f = case[2], left = { flux = 0 } }
    assert(not is_traced(p), i)
    expect.close(p:solve():flux(1), -1 - 2 * case[1], 1e-10)
  end
end)

test("nor is one in time", function()
  local p = ife.problem { left = { flux = 0 },
    right = { flux = function(t) return is_nan(sqrt((t - 0.3) ^ 2 - 1e-4)) and 1 or 0 end } }
  expect.close(p:evolve { initial = 0, times = 1 }[1]:integral(), 0.02, 1e-8)
end)

test("only a function that can hide a branch is checked densely", function()
  local calls, mode = 0, "a"
  for dense, f in pairs {
    [false] = function(x) calls = calls + 1 return max(x, 0.5, select(2, x, 0.1)) end,
    [true] = function(x) calls = calls + 1 return mode == "a" and x or 0 end,
  } do
    calls = 0
    assert(is_traced(ife.problem { f = f }))
    expect.equal(calls > 1000, dense)
  end
end)

test("an iteration that stops on a tolerance, or on equality, gets the right answer", function()
  local function newton(a, is_done)
    local y, before = 1, 0
    while not is_done(y, before) do y, before = (y + a / y) / 2, y end
    return y
  end
  for _, is_done in ipairs {
    function(y, before) return abs(y - before) < 1e-10 end,
    function(y, before) return abs(y - before) <= 1e-15 * y end,
    function(y, before) return y == before end,
    function(y, before) return y - before == 0 end,
  } do
    local function root(x) return newton(1 + x, is_done) end
    local want = (2 * sqrt(2) - 1) / 1.5
    expect.close(ife.problem { f = root, left = { flux = 0 } }:solve():flux(1), -want, 1e-12)
    local h = ife.problem { left = { flux = 0 }, right = { flux = root } }
      :evolve { initial = 0, times = 1 }
    expect.close(h[1]:integral(), want, 1e-7)
  end
end)

test("a branch on equality is noticed in a finalizer, where Lua runs no hooks", function()
  local function f(x) return math.tanh(((x - 0.2) / 0.05) ^ 20) + 1 == 1 and 2 or 1 end
  local flux
  local function solve() flux = ife.problem { f = f, left = { flux = 0 } }:solve():flux(1) end
  setmetatable({}, { __gc = solve })
  collectgarbage()
  -- f is 2 where the power is lost beside 1.
  local width = 2 * 0.05 * 2 ^ (-53 / 20)
  expect.close(flux, -1 - width, 1e-9)
end)
