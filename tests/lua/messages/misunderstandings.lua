-- What a user plainly did not mean is warned of, and no message says what is untrue.
local shell = require "support.shell"

local function mentions(text, ...)
  for _, part in ipairs { ... } do shell.contains(text, part) end
end

local function warnings_of(result) return table.concat(result.warnings, "\n") end

local function evolved(fields, initial)
  return ife.problem(fields):evolve { initial = initial or 1, times = 0.1 }
end

local function named(parameters)
  return load(("return function(%s) return 1 end"):format(parameters))()
end

test("a parameter that is named for the solution or the time, but is given x", function()
  for name in ("T T_wall Tk temp Temperature C C1 c conc u U time hours t"):gmatch("%S+") do
    local p = ife.problem { interfaces = 0.5, beta = { 1, named(name) } }
    for _, result in ipairs { p:solve(), p:solve { n = 2 }, p:eigs(), p:study { n = 2 } } do
      mentions(warnings_of(result), "beta[2] has a parameter named " .. name, "the position x")
    end
  end
  mentions(warnings_of(evolved({}, named "T")), "initial has a parameter named T")
  mentions(warnings_of(evolved({}, named "x, u")), "initial has a parameter named u")
end)

test("or is given t", function()
  mentions(warnings_of(evolved { f = named "x, u" }), "f has a parameter named u", "the time t")
  mentions(warnings_of(evolved { right = { flux = named "T" } }), "right has a parameter named T")
  mentions(warnings_of(evolved { left = { h = 1, ambient = named "C" } }), "left has a parameter")
end)

test("names of positions never warn, nor does the time where it is given", function()
  for name in ("x r z s y xi _ depth theta Xi"):gmatch("%S+") do
    expect.equal(ife.problem { beta = named(name) }:solve().warnings, {})
    expect.equal(evolved({ f = named(name .. ", time"), left = named(name) }, named(name)).warnings,
      {})
  end
  expect.equal(evolved { left = named "hours", right = "t", f = "x*t" }.warnings, {})
end)

test("the advice on a parameter named t leads to something that works", function()
  local advice = expect.error(function() evolved { f = function(t) return t end } end)
  mentions(advice, "write function(x, t)")
  expect.equal(evolved { f = function(_, t) return t end }.warnings, {})
  advice = expect.error(function() evolved { beta = function(t) return 1 + t end } end)
  mentions(advice, "evolve in stages")
  assert(not advice:find("function(x, t)", 1, true))
end)

test("an unset name for the solution or the time in a formula", function()
  for _, fields in ipairs { { beta = "1 + T" }, { f = "exp(u)" }, { c = "C" },
    { right = { flux = "-T^4" } } } do
    mentions(expect.error(function() ife.problem(fields):solve() end), "is not set", "solution")
  end
  expect.error(function() evolved { f = "sin(time)" } end, "in a formula the time is t")
  expect.error(function() evolved { right = { flux = "t - T" } } end, "T is not set")
  expect.error(function() ife.problem { f = function(x, u) return x * u end }:solve() end,
    "its parameter u is given nothing")
end)

test("surplus arguments are warned of, and the call goes on as it did", function()
  local p = ife.problem { f = 2 }
  local u = p:solve({ n = 4 }, { degree = 3 })
  mentions(warnings_of(u), "solve takes 1 argument", "ignored argument 2")
  expect.equal(u.degree, 2)
  expect.equal(p:solve({ n = 4 }, nil).warnings, {})
  local result = shell.run("ife -", [[
    local u = ife.problem({f = 2}, {c = 1}):solve()
    print(u:integral(0, 0.5, 1))
    u:points("gauss", "lobatto")
    u(0.5, "+", 3)
    u:basis(1):points("gauss", 2)]])
  expect.close(tonumber(result.out), 1 / 12)
  for line = 1, 5 do assert(result.err:find(":" .. line .. ": [^\n]*ignored argument"), line) end
end)

test("repeats from one line are shown once and then counted", function()
  for _, ending in ipairs { "", "os.exit(0)", "error('no')" } do
    local result = shell.run("ife -", [[
      for k = 1, 50 do
        local u = ife.problem{interfaces = 0.3 + k/1e3, f = {1, 0}}:solve{n = 8}
        assert(u.warnings[1]:find("kink"))
      end
      ife.problem{interfaces = 0.3, f = {1, 0}}:solve{n = 8}
      ]] .. ending)
    expect.equal(select(2, result.err:gsub("first order", "")), 2)
    mentions(result.err, ':2: "the flux has a kink at ..." came 49 more times')
  end
end)

local function refusal(fields, method, options)
  local p = ife.problem(fields)
  return expect.error(function() p[method or "solve"](p, options) end)
end

test("a pole is said to have no integral only if it has none", function()
  mentions(refusal { f = "x^-0.99" }, "at x = 0,", "power -0.99", "too slowly")
  mentions(refusal { f = "(1 - x)^-0.9" }, "at x = 1,", "power -0.9,")
  mentions(refusal { f = "1/x" }, "at x = 0, and has no integral")
  mentions(refusal({ f = "t^-0.9995" }, "evolve", { initial = 0, times = 1 }), "too slowly")
end)

test("a singular end is named as one", function()
  for power = 1, 12 do
    for _, method in ipairs { "solve", "eigs" } do
      mentions(refusal({ beta = "x^" .. power }, method), "beta falls to 0", "at x = 0;")
      mentions(refusal({ c = "x^-" .. power }, method), "c is not finite at x = 0,")
    end
  end
  mentions(refusal({ geometry = "sphere", c = "-1/x^2" }, "eigs"), "fall below any bound")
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
