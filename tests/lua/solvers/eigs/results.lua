-- What p:eigs says, refuses, draws and saves.
local shell = require "support.shell"

local saved = shell.saved

local p = ife.problem { interfaces = 0.4, beta = { 1, 5 } }

local function warning(problem, options)
  return table.concat(ife.problem(problem):eigs(options).warnings, "\n")
end

test("bad options are refused at the user's line", function()
  for _, count in ipairs { 0, -1, 2.5, 0 / 0, 1e9, "3", {}, false } do
    shell.contains(expect.error(function() p:eigs { count = count } end, "count is "),
      "results.lua:")
  end
  expect.error(function() p:eigs { cuont = 3 } end, 'did you mean "count"')
  expect.error(function() p:eigs(3) end, "{count = ...}")
  expect.error(function() p.eigs { count = 3 } end, "with a colon")
  expect.error(function() p:eigs { n = 4, tol = 1e-6 } end, "both given")
  expect.error(function() p:eigs { tol = 0 } end, "tol is 0")
  expect.error(function()
    p:with { interfaces = { { at = 0.4, resistance = 1 } } }:eigs { n = 8, method = "fem" }
  end, "resistance")
end)

test("bad capacities are refused", function()
  for _, none in ipairs { 0, { 0, "0*x" } } do
    expect.error(function() p:with { capacity = none }:eigs() end, "capacity is 0 everywhere")
    expect.error(function() p:with { capacity = none }:eigs { n = 9 } end, "0 everywhere")
  end
  expect.error(function() p:with { capacity = "x - 0.5" }:eigs() end, "zero or positive")
  expect.error(function() p:with { capacity = { 1, error } }:eigs() end, "capacity[2] failed")
end)

test("a mesh gives all the eigenvalues that it has, and no more", function()
  local plain = ife.problem {}
  expect.close(plain:eigs { count = 1, n = 2, degree = 1 }.values, { 12 })
  expect.error(function() plain:eigs { count = 2, n = 2, degree = 1 } end, "the 1 eigenvalue ")
  expect.error(function() plain:eigs { n = 1, degree = 1 } end, "the 0 eigenvalues")
  local half = ife.problem { interfaces = 0.5, capacity = { 0, 1 } }
  expect.equal(#half:eigs { count = 4, n = 4 }.values, 4)
  expect.error(function() half:eigs { count = 5, n = 4 } end, "the 4 eigenvalues")
end)

test("an element that is far too long for gamma is refused", function()
  expect.error(function() ife.problem { gamma = 900 }:eigs { n = 2, degree = 20 } end, "refine")
end)

test("an eigenvalue out of range is an error, not a gap in the list", function()
  local light = ife.problem { interfaces = 0.5, c = { 0, -100 }, capacity = { 1, 1e-70 } }
  expect.error(function() light:eigs { n = 8 } end, "overflow")
  expect.error(function() ife.problem { c = 1e60 }:eigs() end, "overflow")
end)

test("doubtful results carry a warning", function()
  shell.contains(warning({}, { n = 4 }), "too coarse for eigenvalue 3")
  shell.contains(warning({}, { tol = 1e-17 }), "Round-off is the limit")
  shell.contains(warning { c = 1e-7 - pi ^ 2 }, "eigenvalue 1, 1e-07")
  shell.contains(warning({ c = 1e-10 - pi ^ 2 }, { n = 8, degree = 12 }), "round-off leaves")
  shell.contains(warning { capacity = function(x) return x < 0.3 and 1 or 2 end }, "x = 0.3")
  shell.contains(warning({ interfaces = 0.5, beta = { 1, 1e-17 }, c = { 0, 1e17 } }, { count = 1 }),
    "near x = 0.5")
end)

test("a mesh that misses a narrow well is found out", function()
  local problem = { interfaces = { 0.41, 0.4101 }, c = { 0, -1e8, 0 } }
  shell.contains(warning(problem, { count = 1, n = 50 }), "too coarse for eigenvalue 1")
end)

test("the same call gives the same modes", function()
  local twins = ife.problem { domain = { -9, 9 }, interfaces = { -8, 8 }, c = { 0, 100, 0 } }
  expect.equal(twins:eigs().modes[2] { -8.5, 8.5 }, twins:eigs().modes[2] { -8.5, 8.5 })
end)

test("a mode outlives its spectrum, and is a solution like any other", function()
  local value, u = p:eigs { count = 2 }.values[2], p:eigs { count = 2 }.modes[2]
  collectgarbage()
  collectgarbage()
  expect.close(p:with { f = u }:solve()(0.3), u(0.3) / value, 1e-11)
  expect.close(value * u:integral(), u:flux(0) - u:flux(1), 1e-9)
  expect.below(p:eigs { count = 2, n = 40, degree = 4 }.modes[2]:error("l2", { against = u }), 1e-7)
  shell.contains(tostring(u), "Mode 2 on [0, 1]")
end)

test("the summary lists the values, and stays short", function()
  local text = tostring(ife.problem {}:eigs { count = 50 })
  for _, part in ipairs { "1   9.86960440109", "... 30 more", "50  24674.0110027", "Estimated" } do
    shell.contains(text, part)
  end
  shell.contains(tostring(p:eigs { n = 4 }), "Warning: the mesh")
end)

test("the plot names its modes, and says if it leaves some out", function()
  local e = ife.problem {}:eigs { count = 9 }
  shell.contains(tostring(e:plot()), "Modes 1 to 6 of 9")
  shell.contains(tostring(e:plot()), "39.478")
  shell.contains(tostring(e:plot("flux", { title = "Mine" })), "Mine")
  expect.error(function() e:plot("error") end, '"value", "flux"')
end)

test("saved numbers read back exactly", function()
  local e, rows = p:eigs { count = 2 }, {}
  local csv = saved(e, "e.csv", { points = { 0.2, 0.4 } })
  expect.equal(csv:match("[^\n]*"), "mode,eigenvalue,x,value,derivative,flux,layer")
  for line in csv:gmatch("\n([^\n]+)") do rows[#rows + 1] = load("return {" .. line .. "}")() end
  local u = e.modes[2]
  expect.equal(#rows, 6)
  expect.equal(rows[5],
    { 2, e.values[2], 0.4, u(0.4, "-"), u:derivative(0.4, "-"), u:flux(0.4, "-"), 1 })
  local json = saved(e, "e.json")
  shell.contains(json, '"format": "ife.spectrum"')
  expect.equal(load("return {" .. json:match('"values": %[(.-)%]') .. "}")(), e.values)
  expect.error(function() e:save("modes.tex") end, ".csv")
end)
