-- What p:evolve refuses, warns about, prints and saves.
local shell = require "support.shell"

local p = ife.problem { interfaces = 0.5, beta = { 1, 0.1 }, left = 1 }

local function expect_text(text, part)
  assert(text:find(part, 1, true), ("%q does not have %q"):format(text, part))
end

local function warnings(problem, options) return table.concat(problem:evolve(options).warnings) end

test("bad options are named", function()
  for text, options in pairs {
    ["times is missing"] = { initial = 0 },
    ["initial is missing"] = { times = 1 },
    ["times is an empty table"] = { initial = 0, times = {} },
    ["times[2] is 1, which does not come after 1"] = { initial = 0, times = { 1, 1 } },
    ["times[1] is -1; time starts at 0"] = { initial = 0, times = { -1 } },
    ["times[1] is NaN"] = { initial = 0, times = { 0 / 0 } },
    ["times is inf"] = { initial = 0, times = math.huge },
    ["times is 1e-200"] = { initial = 0, times = 1e-200 },
    ["tol is 2"] = { initial = 0, times = 1, tol = 2 },
    ["initial is a list of 3"] = { initial = { 1, 2, 3 }, times = 1 },
    ["initial[2] returned nil"] = { initial = { 1, function() end }, times = 1 },
    ['did you mean "times"'] = { initial = 0, time = 1 },
  } do
    expect_text(expect.error(function() p:evolve(options) end, text), "results.lua:")
  end
end)

test("bad problems are named, with the time", function()
  for text, changes in pairs {
    ["capacity is 0 everywhere"] = { capacity = 0 },
    ["must be zero or positive"] = { capacity = "x - 0.2" },
    ["left(t) returned nil at t = 0.5"] = { left = function(t) return t < 0.5 and 1 or nil end },
    [", t = 0.5"] = { f = "sqrt(0.5 - t)" },
    ["a branch that moves with t"] = { exact = "abs(x - t)^3" },
    ["u overflows soon after t = 0.6"] = { c = -1000 },
  } do
    expect.error(function() p:with(changes):evolve { initial = 0, times = 1 } end, text)
  end
end)

test("a steady solve of data in t points to evolve", function()
  expect.error(function() p:with { f = "x*t" }:solve() end, "only p:evolve has a time t")
end)

test("doubtful results are warned about", function()
  expect_text(warnings(p, { initial = 0, times = 1, tol = 1e-16 }), "tol = 1e-16 was not reached")
  expect_text(warnings(p, { initial = 0, times = 1e-6, n = 8 }), "too coarse for u at t = 1e-06")
  expect_text(warnings(ife.problem { right = 1 }, { initial = 0, times = 1e-40 }), "not reached")
  expect_text(warnings(ife.problem { exact = "x*t", right = sin }, { times = 1 }),
    "right contradicts exact")
  expect_text(warnings(ife.problem { exact = "x*t", f = 0 }, { times = 1 }), "f contradicts exact")
end)

test("a given mesh is not blamed for the round-off of a u that has levelled out", function()
  for _, level in ipairs { 0, 1 } do
    local problem = ife.problem { left = level, right = level }
    for t = 1, 40 do
      expect.equal(warnings(problem, { initial = 5, times = t ^ 2, n = 16, tol = 1e-3 }), "")
    end
  end
end)

test("the solutions are snapshots, and outlive their history", function()
  local rate = 1
  local problem = ife.problem { exact = function(x, t) return x * exp(rate * t) end }
  local u = problem:evolve { times = { 1, 2 } }[1]
  rate = 2
  collectgarbage()
  collectgarbage()
  expect.close(u(0.5), exp(1) / 2, 1e-6)
  expect.below(u:error("l2"), 1e-6)
end)

test("problems, histories and their solutions print", function()
  local text = tostring(ife.problem { exact = "sin(x)*exp(-t)", left = function() return 0 end })
  expect_text(text, "capacity u_t - (beta u')' = f")
  expect_text(text, "Derived from exact: f, u'")
  local history = p:evolve { initial = 0, times = { 0, 0.25, 100 } }
  expect_text(tostring(history), "0.704545") -- the integral of the steady solution
  expect_text(tostring(history[2]), "Solution at t = 0.25")
  expect_text(tostring(history:plot("flux")), "t = 0.25")
end)

test("a history saves a row for each time and point", function()
  local folder <close> = shell.folder()
  local history = p:evolve { initial = 0, times = { 0.5, 2 } }
  history:save(folder.path .. "/h.csv", { points = { 0.25, 1 } })
  local t, value = folder:read("h.csv"):match("^t,x,value[^\n]*\n.-\n.-\n([^,]*),0.25,([^,]*)")
  expect.equal({ tonumber(t), tonumber(value) }, { 2, history[2](0.25) })
  history:save(folder.path .. "/h.json")
  expect_text(folder:read("h.json"), '"times": [0.5, 2]')
end)

test("a time too soon after a late switch to be placed gets a warning", function()
  local late = ife.problem { left = function(t) return t > 1e9 and 1 or 0 end }
  assert(late:evolve { initial = 0, times = { 1e9 + 1e-3 } }.warnings[1]:find("was not reached"))
  expect.equal(late:evolve { initial = 0, times = { 1e9 + 1 } }.warnings, {})
end)

test("a function that takes t first is refused", function()
  for name, changes in pairs {
    f = { f = function(t) return t end },
    ["exact[2]"] = { exact = { 1, function(t, x) return t * x end } },
  } do
    expect.error(function() p:with(changes):evolve { initial = 0, times = 1 } end,
      name .. " is a function whose first parameter is t")
  end
end)

test("an exact solution that jumps in time gets a warning, on any mesh", function()
  local leaping = ife.problem { exact = "(t < 0.5 and 1 or 2)*sin(pi*x)" }
  expect_text(warnings(leaping, { times = 0.51 }), "exact jumps in time at t = 0.5,")
  expect_text(warnings(leaping, { times = 9, n = 8 }), "exact jumps in time at t = 0.5,")
  expect.equal(warnings(leaping, { times = 0.5 }), "")
  expect.equal(warnings(ife.problem { exact = "x*sqrt(max(0, t - 0.5))" }, { times = 1 }), "")
end)

test("data that contradict exact for a while, or at the start, get a warning with t", function()
  local steady, options = ife.problem { exact = "x*(1 - x)" }, { times = { 0.35, 0.5 } }
  expect_text(warnings(steady:with { f = "t > 0.3 and t < 0.4 and 100 or 2" }, options),
    ", t = 0.3618; leave it out")
  expect_text(warnings(steady:with { left = "t > 0.3 and t < 0.4 and 100 or 0" }, options),
    "left contradicts exact, for which u there at t = 0.3618 is 0;")
  expect_text(warnings(steady:with { f = "2 + exp(-((t - 0.3)/1e-3)^2)" }, options),
    "at t = 0.35, u differs from exact")
  local mode = ife.problem { exact = "exp(-pi^2*t)*sin(pi*x)" }
  expect_text(warnings(mode, { initial = 1, times = 0.1 }),
    "at t = 0.1, u differs from exact by 2.1e-01")
  expect_text(warnings(mode:with { f = "max(0, t - 0.5)" }, { times = { 1e-2, 1 } }), "needs 0 at")
end)

test("a jump of f that travels is named", function()
  expect_text(warnings(ife.problem { f = "abs(x - t) < 0.1 and 1 or 0" },
    { initial = 0, times = 0.5 }), "f has a jump that travels")
end)

test("a history is a list, and no coefficient", function()
  local history = p:evolve { initial = 0, times = 1 }
  expect.equal(history[2], nil)
  expect.error(function() p:evolve { initial = history, times = 1 } end, "it must be a number")
  local seen = {}
  for k, u in ipairs(history) do seen[k] = u end
  expect.equal({ #seen, #history }, { 1, 1 })
end)

test("end data may be formulas in t", function()
  local function at_middle(datum)
    return p:with { left = { flux = datum }, right = { h = 2, ambient = datum } }
      :evolve { initial = 0, times = 1 }[1](0.5)
  end
  expect.close(at_middle("sin(t)"), at_middle(sin), 1e-12)
  expect.error(function() p:with { left = "1" } end, "a function(t) or a formula in t")
  expect.error(function() p:with { left = "sin(t)" }:solve() end, "only p:evolve takes")
end)
