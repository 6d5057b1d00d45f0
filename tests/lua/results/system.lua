-- The result of a system: its fields, and how it prints, plots and saves.
local readers = require "support.readers"
local shell = require "support.shell"

-- The steady state is C = 1 - x and W = 3 C^2, which W approaches like 1 - exp(-t).
local system = ife.system { { unknown = "C", left = 1 },
  { unknown = "W", beta = 0, f = "3*C^2 - W" } }
local TIMES, START = { 0.5, 1 }, { C = "1 - x", W = 0 }
local steady, history = system:solve(), system:evolve { initial = START, times = TIMES }

local function exact(name, x, t)
  return name == "C" and 1 - x or 3 * (1 - x) ^ 2 * (1 - exp(-(t or huge)))
end

local function count(text, pattern) return select(2, text:gsub(pattern, "")) end

test("each name holds a solution or a history", function()
  for _, name in ipairs(system.unknowns) do
    expect.close(steady[name](0.25), exact(name, 0.25), 1e-9)
    expect.close(history[name]:at(0.25), { exact(name, 0.25, 0.5), exact(name, 0.25, 1) }, 1e-6)
  end
  expect.equal(steady.estimate, max(steady.C.estimate, steady.W.estimate))
  expect.equal({ steady.warnings, history.warnings, history.times }, { {}, {}, TIMES })
end)

test("a steady result serves as initial values", function()
  expect.close(system:evolve { initial = steady, times = { 1 } }.W[1](0.25), exact("W", 0.25), 1e-6)
end)

test("stop receives the solutions by name", function()
  local half = system:evolve { initial = START, times = { 5 },
    stop = function(now) return now.W:integral() - 0.5 end }
  assert(half.stopped)
  expect.close(half.times, { log(2) }, 1e-5)
end)

test("printing shows each unknown under its name", function()
  for _, name in ipairs(system.unknowns) do
    expect.equal(count(tostring(steady), "x +" .. name .. " +flux"), 1)
    shell.contains(tostring(history), name .. " left")
  end
end)

test("a plot has a panel for each unknown, in order", function()
  for _, figure in ipairs { steady:plot(), steady:plot("flux"), history:plot(), history:plot("map"),
    history:plot { at = 0.5 } } do
    local text = tostring(figure)
    expect.equal(count(text, "┌"), 2)
    assert(text:find("%f[%w]C%f[%W]") < text:find("%f[%w]W%f[%W]"), text)
  end
  expect.equal(count(tostring(steady:plot { title = "Traps" }), "Traps"), 1)
end)

test("five unknowns make five panels", function()
  local entries = {}
  for j = 1, 5 do entries[j] = { unknown = "u" .. j, f = j } end
  local text = tostring(ife.system(entries):solve():plot())
  expect.equal(count(text, "┌"), 5)
  shell.contains(text, "u5")
end)

test("a CSV file has a row for each unknown, time and point", function()
  local text = shell.saved(history, "history.csv", { points = { 0.25, 0.5 } })
  expect.equal(text:match("[^\r\n]*"), "unknown,t,x,value,derivative,flux,layer")
  local rows = 0
  for name, t, x, value in text:gmatch("\n(%a),([^,]+),([^,]+),([^,]+)") do
    expect.close(tonumber(value), exact(name, tonumber(x), tonumber(t)), 1e-6)
    rows = rows + 1
  end
  expect.equal(rows, 8)
end)

test("a JSON file names the unknowns", function()
  local saved = readers.json(shell.saved(steady, "steady.json", { points = { 0.25 } }))
  expect.equal({ saved.format, saved.unknowns }, { "ife.system", { "C", "W" } })
  expect.equal(saved.columns.unknown, { "C", "W" })
  expect.close(saved.columns.value, { exact("C", 0.25), exact("W", 0.25) }, 1e-9)
end)

test("a wrong format or quantity lists the right ones", function()
  expect.error(function() shell.saved(steady, "steady.xyz") end, ".csv or .json")
  expect.error(function() steady:plot("map") end, 'use one of "value", "flux"')
end)

test("a result that is used as one solution says to pick an unknown", function()
  local pair = ife.system { { unknown = "a", f = "b", left = 1 }, { unknown = "b", f = "a" } }
  local r = pair:solve()
  expect.error(function() return r(0.5) end, "pick one of a, b first")
  expect.error(function() return #r end, "pick one of a, b first")
  expect.error(function() pair:eigs() end, "a system has no eigs")
  expect.error(function()
    pair:evolve { initial = r, times = 1, stop = function(u) return u(0.5) end }
  end, "stop receives the solutions by name")
end)
