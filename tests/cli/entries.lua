-- What the prompt makes of its entries. `ife -i` reads them from a pipe as it does from a person.
local entry = require "ife.prompt.entry"
local shell = require "support.shell"

local function prints(out, input)
  expect.equal(shell.run("ife -i", input), { out = out, err = "", status = 0 })
end

-- A paste arrives whole, not line by line.
local function paste(text)
  return shell.run([[ife -e 'require("ife.prompt.entry").run(io.read("a"), "=paste")']], text)
end

test("expressions print themselves, over several lines too", function()
  prints("2\n3\ta\nnil\n{1, 2}\n", "1 + 1\n1 +\n2, 'a'\nife.nothing\n{1,\n2}\n")
  prints("x\n", "y = 1\nprint('x')\n\n-- a remark\n--[[ a long\none ]]\n")
end)

test("ans is the last result, and a semicolon hides it", function()
  prints("14\n14\n5\n", "3 + 4; -- hidden\nans * 2\nx = 1\nans\ny = 4; y + 1\n")
end)

test("local lasts to later lines", function()
  prints("1\t2\t3\na is not set\n", [[
    local a, b <const> = 1, 2
    local function c() local a = 3 return a end
    do local b = 9 end
    a, b, c()
    local a
    a]])
end)

test("a function sees a local that is set again", function()
  prints("2\n", "local k = 1\nf = function() return k end\nlocal k = 2\nf()")
end)

test("the exchange in docs/prompt.md gives what it shows", function()
  local file <close> = assert(io.open("docs/prompt.md"))
  local exchange = file:read("a"):match("```text\n(.-)```")
  local results = ("\n" .. exchange):gsub("\n...> [^\n]*", ""):sub(2)
  expect.equal(paste(exchange), { out = results, err = "", status = 0 })
end)

test("names that ife itself uses are free", function()
  prints("{1}\n", "local error, table, print, require, type = 1, 2, 3, 4, 5\n{error}")
end)

test("an error loses nothing, and names its entry's line", function()
  local run = shell.run("ife -i", "x = 1\nife.problem{\nbeta = -1}\nx\n1 +")
  expect.equal({ run.out, run.status }, { "1\n", 1 })
  assert(run.err:find("^error: prompt%[2%]:1: [^\n]*beta"), run.err)
  shell.contains(run.err, "near <eof>")
end)

test("a syntax error is that of the reading that was meant", function()
  shell.contains(shell.run("ife -i", "1 + * 2").err, "near '*'")
  shell.contains(shell.run("ife -i", "for i = 1 do end").err, "',' expected near 'do'")
  shell.contains(shell.run("ife -i", "x = 'a\n").err, "unfinished string")
end)

test("only text that more lines could complete is unfinished", function()
  for text, unfinished in pairs {
    ["f("] = true, ["x ="] = true, ["local"] = true, ["if x then"] = true, ["[[a"] = true,
    ["'a\\"] = true, ["x = 1 --[["] = true, ["x"] = false, ["f())"] = false, ["'a"] = false,
    ["?f("] = false, ["x = √("] = false,
  } do
    expect.equal({ text, entry.is_unfinished(text) }, { text, unfinished })
  end
end)

test("a paste prints each of its expressions", function()
  expect.equal(paste("a = 2\na * 3\nfor i = 1, 2 do\n  a = a + i\nend\na;\nans\n").out, "6\n5\n")
end)

test("pasted lines join as they would in a file", function()
  expect.equal(paste("a = 5\n  - 2\na\ns = ('x')\n  :rep(2)\ns\nn = rawlen\n{1}\nn").out,
    "3\nxx\n1\n")
  expect.equal(paste("goto on\nprint(1)\n::on::\nprint(2)").out, "2\n")
end)

test("prompts and results copied from the manual are dropped", function()
  expect.equal(paste("  ife> a = {1,\r\n  ...> 2}\r\n  ife> #a\r\n  2\r\n  ife> -#a\r\n  -2").out,
    "2\n-2\n")
  prints("3\n7\n", "ife> 1 +\n...> 2\nife> 3 +\n4\n")
end)

test("a paste stops at an error, and does not start if it has a syntax error", function()
  local run = paste("1\n\nerror('here')\n2")
  expect.equal({ run.out, run.err }, { "1\n", "ife: paste:3: here\n    error('here')\n"
    .. '  from (command line):1:  require("ife.prompt.entry").run(io.read("a"), "=paste")\n' })
  expect.equal(paste("1\nx = = 2").out, "")
end)

test("?name, name? and a bare help ask for help", function()
  local page = shell.run([[ife -e 'help("u:flux")']]).out
  prints(page:rep(3), "?u:flux\n? u.flux\nu:flux?")
  prints(shell.run("ife -e 'help()'").out:rep(2), "help\n?")
end)

test("exit and quit leave, unless they are variables", function()
  prints("1\n", "quit = 1\nquit\nexit()\n2")
end)

test("a prompt that its user has broken ends, and does not spin", function()
  expect.equal(shell.run("ife -i", "io.stdin = nil; string.gsub = nil\n1\n").status, 1)
end)

-- AddressSanitizer needs more address space than any such limit leaves.
if not os.getenv("ASAN_OPTIONS") then
  test("running out of memory, again and again, leaves the prompt usable", function()
    local fill = "t = nil; while true do t = {t} end\n"
    local run = shell.run("ulimit -v 400000; ife -i",
      "kept = 42\n" .. fill .. "kept\nwhile true do t = {t} end\nkept\n" .. fill
      .. "t = nil\n('x'):rep(1e9)\n#('x'):rep(1e7)\n")
    expect.equal(run.out, "42\n42\n10000000\n")
    expect.equal(run.err, ("error: not enough memory\n"):rep(4))
  end)
end
