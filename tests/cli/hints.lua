-- Advice for the habits of other languages, and for values that nobody will see.
local shell = require "support.shell"
local terminal = require "support.terminal"

local SOLVED = "u = ife.problem{f = 1}:solve{n = 2}\n"

test("each habit gets its own advice, and no other's", function()
  for line, advice in pairs {
    ["!ls -l"] = 'run a shell command with os.execute("ls -l")',
    ["if 1 != 2 then end"] = "unequal is written ~=",
    ["if !u then end"] = "negation is written not",
    ["y = 2**3"] = "a power is written x^2",
    ["y = 2 + * 3"] = "near '*'",
    ["lookfor csv"] = "search the help with ?csv",
    ['ife.problem{f = "x**2"}'] = "a power is written x^2",
    ['ife.problem{f = "x.^2"}'] = "write ^ with no dot before it",
    ['ife.problem{f = "2x"}'] = "write a product with *",
    ['ife.problem{f = "x = 2"}'] = 'write it like "2*x + sin(x)"',
    ['u:plot("r--")'] = 'write ife.plot(u, "r--")',
    ['u:plot("flux", "o")'] = 'write ife.plot(u, "o")',
    ['u:plot("flx")'] = '"flux_error"',
  } do
    local message = shell.run("ife -i", SOLVED .. line).err:match("[^\n]*")
    expect.equal(message:sub(-#advice), advice)
  end
end)

test("an unset name says so, and leaves ans alone", function()
  expect.equal(shell.run("ife -i", "length = 2\n3\nlenght\nzzz\nans\nlength.x").out,
    "3\nlenght is not set; did you mean length?\nzzz is not set\n3\n")
end)

test("an empty line ends a method with no brackets, but not a block", function()
  local run = shell.run("ife -i",
    SOLVED .. "u:plot\n\nu.n\ndo\n\nprint(1)\nend\nu:integral\n(0, 0)")
  expect.equal(run.out, "2\n1\n0.0\n")
  shell.contains(run.err, "write u:plot() with brackets")
  shell.contains(shell.run("ife -", SOLVED .. "u:plot\n").err, "a method needs brackets")
end)

test("a script that ends with a figure runs, and is told about print", function()
  for ending, advice in pairs {
    ["u:plot()\n"] = "print(u:plot())",
    ["v = u v:plot(); -- see f()"] = "print(v:plot())",
    ["ife.plot{u,\n  title = 'β'}"] = "print(...)",
  } do
    expect.equal(shell.run("ife -", SOLVED .. ending), { out = "", status = 0, err = "warning: "
      .. "stdin:2: the last statement gives a figure, which a script does not show; write "
      .. advice .. "\n" })
  end
end)

test("a script that ends with an expression is told about print", function()
  for _, ending in ipairs { "u", "u.n", "2 * u(0.5)" } do
    local run = shell.run("ife -", SOLVED .. ending .. "\n")
    expect.equal(run.status, 1)
    shell.contains(run.err, ("so write print(%s)"):format(ending))
  end
  shell.lacks(shell.run("ife -", "x = 2 pi").err, "print")
end)

test("other endings run as they are written", function()
  for ending, out in pairs {
    ["figure =\nu:plot()"] = "", ["return u:plot()"] = "", ["u(0.5)"] = "",
    ["io.write [[\nu:plot()]]"] = "u:plot()", ["io.write(...)"] = "word",
  } do
    expect.equal(shell.run("ife - word", SOLVED .. ending), { out = out, err = "", status = 0 })
  end
  shell.contains(shell.run("ife -", SOLVED .. "u(7)").err, "stdin:2: x is 7")
end)

test("on a terminal, a dropped number is mentioned, and messages break between words", function()
  local t <close> = terminal.shell { ["a.lua"] = SOLVED .. "u(0.5)" }
  t:enter("ife a.lua >/dev/null")
  t:wait_for_line("warning: a.lua:2: the last statement gives a value, which a script does not",
    "  show; write print(u(0.5))", "$")
  t:tmux("resize-window", "-x", "30")
  t:enter("ife")
  t:wait_for_line("ife>")
  t:exchange("error(('αβγδε '):rep(6), 0)", "error: αβγδε αβγδε αβγδε", "  αβγδε αβγδε αβγδε")
  t:exchange('_, e = pcall(demo, 0)')
  t:exchange('#e > 30 and not e:find("\\n")', "true")
end)
