-- Bad input gets an error that names the field, the value and the fix, at the user's line.
local shell = require "support.shell"

local function refused(work, ...)
  local message = expect.error(work)
  local place = message:find("^tests/lua/messages/bad_input.lua:%d+: ")
  assert(place, "not at the user's line: " .. message)
  for _, part in ipairs { ... } do shell.contains(message, part) end
end

local function problem_refused(fields, ...)
  refused(function() ife.problem(fields):solve { n = 8 } end, ...)
end

local p = ife.problem { interfaces = 0.3, beta = { 1, 2 }, f = 1 }
local u = p:solve { n = 4 }

test("misspelt fields, options and words get the nearest", function()
  problem_refused({ gama = 1 }, '"gama"', '"gamma"')
  problem_refused({ interface = 0.5 }, '"interfaces"')
  problem_refused({ interfaces = { { at = 0.5, resistence = 1 } } }, "interfaces[1]",
    '"resistance"')
  problem_refused({ layers = { { thicknes = 1 } } }, "layers[1]", '"thickness"')
  problem_refused({ left = { flx = 1 } }, "left", '"flux"')
  problem_refused({ geometry = "cilinder" }, '"cylinder"')
  problem_refused({ zzzzzz = 1 }, "it takes", "beta")
  refused(function() p:solve { n = 8, degre = 2 } end, '"degree"')
  refused(function() p:solve { n = 8, method = "enrich" } end, '"enriched"')
  refused(function() p:with { Beta = 1 } end, '"beta"')
  refused(function() u:error("lobato") end, '"lobatto"')
  refused(function() u:points("nodes") end, '"node"')
  refused(function() u(0.3, "left") end, "side", '"-"')
  refused(function() p:study { norms = { "L2" } } end, '"l2"')
end)

test("lists of the wrong length, or with gaps", function()
  problem_refused({ interfaces = { 0.3, 0.6 }, beta = { 1, 5 } }, "beta", "list of 2", "3 layers")
  problem_refused({ f = { 1, 2 } }, "f is", "1 layer")
  problem_refused({ interfaces = { 0.3, 0.6 }, c = { 1, nil, 2 } }, "c[2] is nil")
  problem_refused({ domain = { 0, 1, 2 } }, "domain", "{a, b}")
end)

test("interfaces that are unsorted, repeated or outside", function()
  problem_refused({ interfaces = { 0.6, 0.3 } }, "interfaces[2] is 0.3", "increasing")
  problem_refused({ interfaces = { 0.3, 0.3 } }, "interfaces[2]", "increasing")
  problem_refused({ interfaces = 1 }, "interfaces is 1", "between 0 and 1")
  problem_refused({ interfaces = { { at = -2 } } }, "interfaces[1].at is -2")
  problem_refused({ interfaces = { { resistance = 1 } } }, "interfaces[1].at is nil")
  problem_refused({ interfaces = 0 / 0 }, "NaN")
  problem_refused({ domain = { 1, 0 } }, "domain", "less than")
end)

test("ill-specified layers and conditions", function()
  problem_refused({ layers = { { thickness = 0 } } }, "layers[1].thickness is 0", "positive")
  problem_refused({ layers = { { thickness = 1 }, { thickness = 1e-20 } } }, "layers[2].thickness",
    "resistance")
  problem_refused({ layers = { { thickness = 1, resistance = 1 } } }, "last", "right")
  problem_refused({ layers = { { thickness = 1 } }, interfaces = 0.5 }, "one or the other")
  problem_refused({ layers = { { thickness = 1, exact = 1 }, { thickness = 1 } } },
    "layers[2] has no exact")
  problem_refused({ origin = 1 }, "origin")
  problem_refused({ interfaces = { at = 0.5, resistance = -1 } }, "resistance is -1")
  problem_refused({ interfaces = { at = 0.5, partition = 0 } }, "partition is 0")
  problem_refused({ interfaces = { { at = 0.2, partition = 1e80 },
    { at = 0.5, partition = 1e80 } } }, "partition", "0.5")
  problem_refused({ left = { reservoir = -1 } }, "left.reservoir is -1")
  problem_refused({ left = { h = 1 } }, "ambient")
  problem_refused({ right = { flux = 1, h = 1 } }, "right has both")
  problem_refused({ right = sin }, "right", "evolve")
  problem_refused({ geometry = "sphere", left = 1 }, "centre")
  problem_refused({ geometry = "cylinder", domain = { -1, 1 } }, "radius")
  problem_refused({ derivative = cos }, "without exact")
end)

test("beta must be positive, everywhere", function()
  problem_refused({ interfaces = 0.5, beta = { 1, -5 } }, "beta[2] is -5", "positive")
  problem_refused({ beta = 0 }, "beta is 0")
  problem_refused({ beta = "x - 0.5" }, "beta is -0.", "at x = ", "positive")
  problem_refused({ beta = function() return -1 end }, "beta is -1")
  refused(function() ife.problem { capacity = "x - 0.001" }:evolve { initial = 1,
    times = { 1 } } end, "capacity is -")
  refused(function() ife.problem { capacity = "(x - 0.3)^2 - 1e-7" }:eigs { n = 8 } end,
    "capacity is -")
  problem_refused({ beta = "x" }, "beta falls to 0", "x = 0;")
  problem_refused({ beta = "(x - 0.3)^2" }, "beta", "x = 0.3")
  problem_refused({ beta = "1 - 2*exp(-((x - 0.3)/1e-6)^2)" }, "beta", "positive")
  problem_refused({ layers = { { thickness = 1, name = "brick", beta = "-x" } } },
    'beta of layer "brick"')
end)

test("a function that raises, or returns nil, text, NaN or infinity", function()
  problem_refused({ c = function() error("no data") end }, "c failed at x = ", "no data")
  problem_refused({ gamma = function() end }, "gamma returned nil at x = ", "return")
  problem_refused({ f = function() return "1" end }, 'f returned "1"')
  problem_refused({ f = "sqrt(x - 0.5)" }, "f is NaN at x = ", "finite")
  problem_refused({ f = function(x) return x > 0.99 and 1 / 0 or 0 end }, "f is inf at x = 0.99")
  problem_refused({ interfaces = 0.5, f = { 1, "1/(x - 0.7)" } }, "f[2]", "finite", "x = 0.7")
  problem_refused({ f = "y + 1" }, "f failed", "'y'")
  problem_refused({ f = "2x" }, 'f is "2x"', "not an expression")
  problem_refused({ f = 1 / 0 }, "f is inf", "finite")
  problem_refused({ f = true }, "f is true")
  problem_refused({ exact = "log(x)" }, "exact", "x = 0")
  problem_refused({ exact = function() error("broken") end }, "exact failed", "broken")
  problem_refused({ f = function(x) coroutine.yield() return x end }, "f failed", "yield")
end)

test("a function that solves the problem it belongs to", function()
  local endless
  endless = ife.problem { f = function(x) return endless:solve { n = 1 }(x) end }
  refused(function() endless:solve { n = 1 } end, "nest too deeply")
end)

test("meshes", function()
  refused(function() p:solve { n = 0 } end, "n is 0")
  refused(function() p:solve { n = 2.5 } end, "n is 2.5", "whole")
  refused(function() p:solve { n = 4, degree = 33 } end, "degree is 33", "1 to 32")
  refused(function() p:solve { n = 4, nodes = { 0, 1 } } end, "both")
  refused(function() p:solve { n = 4, tol = 1e-3 } end, "both")
  refused(function() p:solve { tol = 0 } end, "tol is 0")
  refused(function() p:solve { nodes = { 0, 0.6, 0.5, 1 } } end, "nodes[3] is 0.5", "increasing")
  refused(function() p:solve { nodes = { 0, 0.9 } } end, "nodes runs from 0 to 0.9")
  refused(function() p:solve { method = "fem" } end, "give n or nodes")
  refused(function() p:solve(8) end, "table", "8")
  refused(function() p.solve { n = 8 } end, "colon")
  refused(function() p:interpolate { n = 8 } end, "exact")
  refused(function() p:study { n = { 4, 8 }, degree = { 1, 2 } } end, "both lists")
  refused(function() ife.problem { domain = { 1e15, 1e15 + 1 } }:solve { n = 100 } end,
    "told apart")
end)

test("points and errors", function()
  refused(function() u(1.5) end, "x is 1.5", "[0, 1]")
  refused(function() u:flux { 0.5, -1 } end, "x[2] is -1")
  refused(function() u(0 / 0) end, "NaN")
  refused(function() u:integral(0, 2) end, "b is 2")
  refused(function() u:error("l2") end, "exact", "against")
  refused(function() u:error("l2", { against = p }) end, "against is a problem")
  refused(function() u:error({}, { against = u }) end, "empty")
  refused(function() u:error("h1", { against = u, quantity = "flux" }) end, "derivative")
  refused(function() u:error("l2", { against = ife.problem { domain = { 0, 0.5 } }:solve() }) end,
    "cover")
  refused(function() u:basis(5) end, "element is 5", "1 to 4")
  refused(function() p:solve { n = 4, method = "enriched" }:basis(2) end, "enriched")
  refused(function() ife.basis { degree = 2 }:legendre(3, 0) end, "n is 3", "0 to 2")
  refused(function() ife.basis { degree = 2 }:lobatto(1, 1.1) end, "xi is 1.1")
  problem_refused({ domain = { 0, 2 }, f = u }, "f is a solution on [0, 1]")
end)

test("singular problems", function()
  local insulated = { flux = 0 }
  problem_refused({ f = 1, left = insulated, right = insulated }, "singular", "Give a value")
  problem_refused({ gamma = 3, c = "0*x", left = insulated, right = { h = 0, ambient = 1 } },
    "singular")
  problem_refused({ geometry = "sphere", right = insulated }, "singular")
  refused(function() ife.problem { c = -pi ^ 2, f = 1 }:solve() end, "singular")
  refused(function() ife.problem { c = -4 * pi ^ 2 }:solve { n = 8, degree = 12 } end, "singular")
  refused(function() ife.problem { c = -10, f = 1 }:solve { n = 1 } end, "singular")
  refused(function() ife.problem { c = -12, f = 1 }:solve { n = 2, degree = 1 } end, "singular")
  problem_refused({ beta = 1e-300, f = 1e300 }, "overflow")
end)

test("sizes past the limits, or past memory", function()
  refused(function() p:solve { n = 1e8 + 1 } end, "limit is 1e8")
  local many = {}
  for i = 1, 1e6 + 1 do many[i] = i / 2e6 end
  problem_refused({ interfaces = many }, "1000001 interfaces", "limit is 1e6")
  -- AddressSanitizer cannot start under a limit on the address space.
  local limit = os.getenv("ASAN_OPTIONS") and "" or "ulimit -v 1000000;"
  local result = shell.run(limit .. "ife -", [[
    local p = ife.problem{f = 1, beta = "1 + x"}
    print(pcall(p.solve, p, {n = 1e8, degree = 32}))
    print(p:solve{n = 1e5}(1))]])
  shell.contains(result.out, "not enough memory")
  shell.contains(result.out, "\n0.0\n")
  expect.equal(result.status, 0)
end)

test("a problem cannot be changed, by its fields or through the lists it was given", function()
  local beta = { 1, 2 }
  local q = ife.problem { interfaces = 0.3, beta = beta, f = 1 }
  refused(function() q.c = 1 end, "p:with{c")
  beta[1], q.beta[2] = 9, 9
  expect.equal({ q:solve { n = 4 }(0.5), q:with {}:solve { n = 4 }(0.5) }, { u(0.5), u(0.5) })
  expect.close(q:with { interfaces = false, beta = 1 }:solve { n = 1 }(0.5), 0.125, 1e-16)
end)
