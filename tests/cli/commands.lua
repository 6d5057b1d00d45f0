-- The prompt's commands: `who` and `save`.
local shell = require "support.shell"

local function printed(input) return shell.run("ife -i", input).out end

-- Saves the entries, and expects the script to print what they did. Returns the script.
local function expect_replay(input, options, files)
  local folder <close> = shell.folder(files)
  local typed = folder:run("ife -i " .. (options or ""), input .. "\n%save work")
  local replay = folder:run("ife work.lua")
  expect.equal({ replay.err, replay.status }, { "", 0 })
  expect.equal(replay.out .. "Saved the entries that succeeded as work.lua.\n", typed.out)
  return folder:read("work.lua")
end

test("who lists the user's variables, and runs none of their code", function()
  expect.equal(printed("who"), "You have no variables yet.\n")
  local input = [[
    β, sin, name, long = {1, 5}, 2, "a\nb", linspace(0, 1, 100)
    p = ife.problem{}
    trap = setmetatable({}, {__tostring = error, __len = error, __pairs = error})
    function f() end
  ]]
  local listing = '  beta  {1, 5}\n  f     a function\n  long  a list of 100\n  name  "a\\nb"\n'
    .. "  p     a problem\n  sin   2\n  trap  an empty table\n"
  expect.equal(printed(input .. "who\nwhos()\n%whos"), listing:rep(3))
end)

test("a variable comes before a command, and a script sees no command", function()
  expect.equal(printed("who, save = 1, 4\nwho;\nsave /2\nsave = print\nsave 'a'\nwho"),
    "2.0\na\n1\n")
  expect.equal(printed("who = 1\n%who"), "  who  1\n")
  expect.equal(shell.run("ife -e 'print(who, whos, save)'").out, "nil\tnil\tnil\n")
end)

test("the saved script reads as it was typed, without what failed", function()
  expect.equal(expect_replay([[
-- A bar
local p = ife.problem{β = 2, -- W/(m K)
  f = 1}
p:slove()
u = = 1
u = p:solve() -- adaptive
u(0.5)
u:plot()
{u(0), 1}]]), [[
-- Saved from the prompt of ife.
-- A bar
p = ife.problem{beta = 2, -- W/(m K)
  f = 1}
u = p:solve() -- adaptive
print(u(0.5))
print(u:plot())
ife.display({u(0), 1})
]])
end)

test("it repeats ans, random numbers and every kind of value", function()
  expect_replay([[
    function twice() return 2 * ans end
    3 + 4;
    twice()
    ans, {2}, nil, 0/0, sin
    "a\nb", 1
    random(1000000), random()
    x = 1; x; x + ans; print(ans)
    print = 5
    print]])
end)

test("statements that mean something else in a file keep their meaning", function()
  expect_replay([[
    f = print
    (function() print "called" end)()
    do return end
    if f then return 5, 6 end
    ::again::
    ::again::
    local f <close> = nil
    f("still print")]])
end)

test("it starts with the command line's code and script", function()
  expect_replay("a + b + c", "-e 'a = 1 return' start.lua 20 300",
    { ["start.lua"] = "b, c = arg[1], select(2, ...)\nprint(random(1000000))" })
end)

test("it has a lesson's statements, and no help", function()
  local folder <close> = shell.folder()
  folder:run("ife -i", "?csv\nhelp()\nwho\nnothing\ndemo 3\nsave 'a b.lua'")
  local script = folder:read("a b.lua")
  shell.contains(script, 'print(u:plot("error"))')
  for _, word in ipairs { "help", "who", "nothing", "demo" } do shell.lacks(script, word) end
end)

test("save replaces another file at the second asking, unless the entries use it", function()
  local folder <close> = shell.folder { ["a.lua"] = "old", ["start.lua"] = "x = 1" }
  local run = folder:run("ife -i ./start.lua", "save start\nsave start\nsave a\nsave a")
  shell.contains(run.err, "the entries themselves use that file")
  expect.equal(folder:read("start.lua"), "x = 1")
  shell.contains(folder:read("a.lua"), 'dofile("./start.lua")')
end)

test("save replaces its own file at once, and refuses what is not a script", function()
  local folder <close> = shell.folder { ["mine.lua"] = "precious" }
  local run = folder:run("HOME=$PWD ife -i",
    "save a\nx = 1\nsave a\ny = 2\nsave(\"a.lua\")\nsave mine\nsave ~/mine.lua\nsave x.mat\nsave")
  shell.contains(folder:read("a.lua"), "x = 1\ny = 2\n")
  expect.equal(folder:read("mine.lua"), "precious")
  for _, part in ipairs { "no entry has succeeded", '"mine.lua": it exists',
    '"~/mine.lua": it exists', "end the name with .lua", "save needs a name" } do
    shell.contains(run.err, part)
  end
end)
