-- How the prompt shows values.
local shell = require "support.shell"
local show = require("ife.prompt.pretty").values

test("small tables read as Lua, list first and keys in order", function()
  expect.equal(show { 1, 2.5, "a\n", z = true, b = { 0 / 0 }, ["end"] = 1, [7] = print },
    '{1, 2.5, "a\\n", [7] = <function>, b = {nan}, ["end"] = 1, z = true}')
  expect.equal(show("text", nil, {}), "text\tnil\t{}")
end)

test("wide tables take lines within the screen, and read back", function()
  local value = { list = {}, rows = {} }
  for i = 1, 30 do value.list[i] = i * 1001 end
  for i = 1, 5 do value.rows[i] = { n = i, name = ("x"):rep(20) } end
  for line in show(value):gmatch("[^\n]+") do expect.below(#line, 80) end
  expect.equal(load("return " .. show(value))(), value)
end)

test("a cycle is marked, and a shared table is not", function()
  local shared, loop = { 1 }, {}
  loop.next = { loop }
  expect.equal(show { shared, shared }, "{{1}, {1}}")
  expect.equal(show(loop), "{next = {<cycle>}}")
end)

test("long, deep and bushy values are bounded", function()
  local long, deep, bushy = {}, {}, {}
  for i = 1, 1e5 do long[i], deep = i, { deep } end
  for i = 1, 100 do bushy[i] = long end
  shell.contains(show(long), "... 99940 more")
  expect.equal(show(deep), "{{{{{...}}}}}")
  expect.below(#show(bushy), 2000)
  expect.below(#show { ("é"):rep(1e5) }, 300)
end)

test("control characters and stray bytes inside tables are escaped", function()
  expect.equal(show { "\27[2J", "\xFF", "β" }, '{"\\x1B[2J", "\\xFF", "β"}')
end)

test("an object prints its summary, or its kind inside a table", function()
  local object = setmetatable({}, {
    __name = "ife.study", __tostring = function() return "a\nb" end,
  })
  expect.equal(show(object, 1), "a\nb\n1")
  expect.equal(show { object }, "{<study>}")
end)

test("other metamethods are not run", function()
  local trap = setmetatable({ 1 }, { __index = error, __pairs = error, __len = error })
  expect.equal(show(trap), "{1}")
end)
