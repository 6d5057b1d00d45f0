-- A name that asks for the solution or the time, where it is not given, gets advice.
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
  mentions(advice, "write function(x, t)")
  expect.equal(evolved { beta = function(_, t) return 1 + t end }.warnings, {})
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
