-- The flags, exit statuses, variables and lessons of release 0.1.0. Never remove an entry.
local shell = require "support.shell"
local terminal = require "support.terminal"

local FILES = {
  ["script.lua"] = "print(arg[1], ...)", ["-dash.lua"] = "print 'dash'",
  ["good.lua"] = "test('good', function() end)", ["bad.lua"] = "test('bad', error)",
}

local PLOT = [[-e 'print(ife.plot{sin, cos})']]

-- Each has a command, a part of its output, and its status and standard input if any.
local COMMANDS = {
  { "ife script.lua a b", "a\ta\tb" },
  { "ife -e 'x = 6' -e 'print(7 * x)'", "42" },
  { "ife -e 'x = 6' -i", "42", input = "7 * x\n" },
  { "ife - a", "a", input = "print(...)" },
  { "ife", "42", input = "print(42)" },
  { "ife -- -dash.lua", "dash" },
  { "ife --test good.lua good.lua", "ok 2 - good" },
  { "ife --test bad.lua", "not ok 1 - bad", status = 1 },
  { "ife --test -i", "function", input = "type(expect.close)\n" },
  { "ife --demo", "plain_elements" },
  { "ife --demo 2", "Legendre" },
  { "ife --help", "usage: ife" },
  { "ife --version", "Lua 5.4" },
  { "NO_COLOR=1 ife --color=always " .. PLOT, "\27[" },
  { "ife -e 'error(\"no\")' 2>&1", "no", status = 1 },
  { "ife --nonsense 2>&1", "--nonsense", status = 2 },
  { "IFE_TRACEBACK=1 ife -e 'error()' 2>&1", "stack traceback", status = 1 },
  { "ife -e 'io.popen(\"kill -INT $PPID\"):close() while true do end'; echo $?", "130" },
  { "OMP_NUM_THREADS=1 ife -e 'print(ife.problem{f = 8}:solve{n = 2}(0.5) > 0.99)'", "true" },
}

for _, command in ipairs(COMMANDS) do
  test(command[1], function()
    local folder <close> = shell.folder(FILES)
    local result = folder:run(command[1], command.input)
    shell.contains(result.out, command[2])
    expect.equal(result.status, command.status or 0)
  end)
end

test("--color=auto and --color=never write no colour to a pipe", function()
  for _, when in ipairs { "auto", "never" } do
    local result = shell.run(("ife --color=%s %s"):format(when, PLOT))
    expect.equal(result.status, 0)
    shell.lacks(result.out, "\27[")
  end
end)

test("the lessons keep their names", function()
  local list = shell.run("ife --demo").out
  for name in ([[plain_elements generalized_bases superconvergence two_interfaces sweep kinked_flux
    modes]]):gmatch("%S+") do
    shell.contains(list, " " .. name .. " ")
  end
  shell.contains(shell.run([[ife -e 'demo("generalized_bases")']]).out, "Legendre")
end)

test("the prompt has ans, ?, exit and quit, and its history can be moved", function()
  local t <close> = terminal.shell()
  local runs = {
    { "IFE_HISTORY=mine", "mine", "exit" },
    { "XDG_STATE_HOME=$HOME/state", "state/ife/history", "quit" },
  }
  for _, run in ipairs(runs) do
    local setting, path, farewell = table.unpack(run)
    t:enter(setting .. " ife")
    t:wait_for_line("ife>")
    t:exchange("6;")
    t:exchange("7 * ans", "42")
    t:enter(farewell)
    t:wait_for_line("$")
    shell.contains(t.folder:read(path), "7 * ans")
  end
  shell.contains(shell.run("ife -i", "?u:flux\n").out, "u:flux(x, side)")
end)
