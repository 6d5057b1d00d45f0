-- An error names the true cause of a failure.
local shell = require "support.shell"

local function mentions(text, ...)
  for _, part in ipairs { ... } do shell.contains(text, part) end
end

local function refusal(fields, method, options)
  local p = ife.problem(fields)
  return expect.error(function() p[method or "solve"](p, options) end)
end

test("a pole is said to have no integral only if it has none", function()
  local mesh = { n = 4 }
  mentions(refusal({ f = "x^-0.99" }, "solve", mesh), "at x = 0,", "power -0.99", "too slowly")
  mentions(refusal({ f = "(1 - x)^-0.9" }, "solve", mesh), "at x = 1,", "power -0.9,")
  mentions(refusal({ f = "1/x" }, "solve", mesh), "at x = 0, and has no integral")
  mentions(refusal({ f = "t^-0.9995" }, "evolve", { initial = 0, times = 1 }), "too slowly")
end)

test("a singular end is named as one on a given mesh", function()
  local mesh = { n = 4 }
  for power = 1, 12 do
    for _, method in ipairs { "solve", "eigs" } do
      mentions(refusal({ beta = "x^" .. power }, method, mesh), "beta falls to 0", "at x = 0;")
      mentions(refusal({ c = "x^-" .. power }, method, mesh), "c is not finite at x = 0,")
    end
  end
  mentions(refusal({ geometry = "sphere", c = "-1/x^2" }, "eigs"), "no lowest eigenvalue")
end)

test("convection into a flux end is not called an eigenvalue", function()
  local text = refusal { gamma = 40, f = 40, left = { flux = 1 }, right = 1 }
  mentions(text, "flow enters through a flux end", "about 40")
  assert(not text:find("eigenvalue"))
end)

test("LAPACK's limit is not called a lack of memory", function()
  local text = refusal({ gamma = 1e12, f = 1 }, "solve", { n = 7e5, degree = 32 })
  mentions(text, "LAPACK counts only to")
end)

test("a nil from a table is not blamed on a missing return", function()
  local values = { 1, 2 }
  local text = refusal { f = function(x) return values[floor(2 * x)] end }
  mentions(text, "returned nil", "index outside its table")
  mentions(refusal { f = function(x) if x > 0.5 then return 1 end end }, "`return` missing")
end)
