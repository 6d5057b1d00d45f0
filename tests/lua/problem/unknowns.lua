-- Naming the unknowns: what the names mean, how problems print, and what mistakes are told.
local shell = require "support.shell"

local function with_T(fields)
  fields.unknown = "T"
  return ife.problem(fields)
end

local function refused(make, given, message)
  expect.error(function() make(given) end, message)
end

local function traps()
  return ife.system {
    { unknown = "C", f = "2*W - 50*C*(1 - W)", left = 1 },
    { unknown = "W", beta = 0, f = "50*C*(1 - W) - 2*W" },
  }
end

test("a parameter receives the unknown wherever it stands", function()
  -- The solution is T = 2 x, so a swap of x and T would show.
  for _, beta in ipairs { "1 + x + 2*T", function(x, T) return 1 + x + 2 * T end,
    function(T, x) return 1 + x + 2 * T end } do
    expect.close(with_T { beta = beta, f = -10, right = 2 }:solve()(0.3), 0.6, 1e-9)
  end
end)

test("the other parameters receive x and t, or t alone at an end", function()
  -- The solution is T = x t.
  local history = with_T {
    f = function(x, T, t) return x + T - x * t end,
    right = { flux = function(T, t) return 2 * t - T end },
  }:evolve { initial = 0, times = { 2 } }
  expect.close(history[1](0.25), 0.5, 1e-6)
end)

test("a problem prints what depends on what", function()
  local text = tostring(with_T { beta = "1 + T", left = 1, right = { flux = "-T^4" } })
  shell.contains(text, "-(beta T')' = f")
  shell.contains(text, "left: T = 1")
  shell.contains(text, "Dependence: beta on T; right on T")
end)

test("a system prints each equation, and which unknowns are immobile", function()
  local text = tostring(traps())
  for _, part in ipairs { "System of 2 unknowns", "C: -(beta C')' = f", "W: capacity W_t = f",
    "It is immobile.", "Dependence: f on C, W" } do
    shell.contains(text, part)
  end
end)

test("a name that is taken, or is no name, is refused", function()
  refused(ife.problem, { unknown = "x" }, "already the name of the position")
  refused(ife.problem, { unknown = "t" }, "already the name of the time")
  refused(ife.problem, { unknown = "estimate" }, "a field of the result")
  refused(ife.problem, { unknown = "end" }, "must be a name in quotes")
  refused(ife.problem, { unknown = { "a", "b" } }, "must be a name in quotes")
  refused(ife.system, { { unknown = "a" }, { unknown = "a_x" } }, "a_x would have two meanings")
end)

test("a name in the wrong place says where it belongs", function()
  refused(with_T, { beta = "1 + T_x" }, "a derivative may appear only in gamma, c and f")
  refused(with_T, { right = { flux = "T_x" } }, "right.flux uses T_x")
  refused(with_T, { f = "T_right" }, "only in the conditions of an interface")
  refused(with_T, { left = "T" }, "write left = {flux = ...}")
  refused(with_T, { exact = "T" }, "exact uses T")
end)

test("a forgotten `unknown` is suggested", function()
  local function solve(fields) return ife.problem(fields):solve() end
  refused(solve, { beta = "1 + T" }, 'unknown = "T"')
  refused(solve, { right = { flux = "-T^4" } }, 'unknown = "T"')
  refused(solve, { right = { flux = function(T) return -T ^ 4 end } }, 'unknown = "T"')
end)

test("a parameter that receives x under another name is warned of", function()
  local forgotten = shell.run("ife -", "ife.problem{beta = function(T) return 1 + T end}:solve()")
  shell.contains(forgotten.err, 'give the problem unknown = "T"')
  local timed = shell.run("ife -", [[ife.problem{unknown = "T", f = function(t, T) return t - T end}
    :evolve{initial = 0, times = {1}}]])
  shell.contains(timed.err, "parameter named t, but it is given the position x")
end)

test("eigs refuses what is not one linear equation", function()
  expect.error(function() with_T { beta = "1 + T" }:eigs() end, "beta depends on T")
  expect.error(function() traps():eigs() end, "a system has no eigs")
end)

test("a badly formed system is refused", function()
  refused(ife.system, {}, "an entry for each unknown")
  refused(ife.system, { { f = 1 } }, "entry 1 of the system has no `unknown`")
  refused(ife.system, { { unknown = "a", bta = 1 } }, 'did you mean "beta"')
  refused(ife.system, { { unknown = "a", domain = { 0, 2 } }, { unknown = "b" } }, "one domain")
end)

test("an immobile unknown is so everywhere, and has no conditions or convection", function()
  refused(ife.system, { { unknown = "a", beta = 0, left = 1 } }, "takes no conditions")
  refused(ife.system, { { unknown = "a", beta = 0, gamma = 1 } }, "cannot have a gamma")
  refused(ife.system, { { unknown = "a", interfaces = 0.5, beta = { 0, 1 } } }, "only some layers")
end)

test("initial values and guesses go by name", function()
  local function evolve(initial) return traps():evolve { initial = initial, times = { 1 } } end
  refused(evolve, nil, "initial is missing for C")
  refused(evolve, { C = 0 }, "initial is missing for W")
  refused(evolve, 0, "initial takes a table such as {C = ...}")
  refused(evolve, { 0, 0 }, "one of C, W")
  refused(evolve, { C = 0, w = 0 }, 'did you mean "W"')
  expect.error(function() traps():solve { guess = { X = 1 } } end, "it takes C, W")
end)
