-- The copy that `meson install` makes, or the one under the prefix $IFE_INSTALLED.
local links = require "support.links"
local shell = require "support.shell"

local folder <close> = shell.folder()
local prefix = os.getenv("IFE_INSTALLED")
if not prefix then
  local run = folder:run(('meson install -C %s --no-rebuild --destdir "$PWD/a stage" >&2'
    .. ' && find "$PWD" -type f -name ife'):format(shell.quote(os.getenv("IFE_BUILD"))))
  prefix = assert(run.out:match("^(.*)/bin/ife\n$"), run.err)
end
local DOC = shell.quote(prefix .. "/share/doc/ife")

-- In an empty folder, with nothing of the environment but a sanitizer's options.
local function output(arguments, input)
  local run = shell.run(('env -i ASAN_OPTIONS="$ASAN_OPTIONS" %s %s')
    :format(shell.quote(prefix .. "/bin/ife"), arguments), input)
  expect.equal({ run.err, run.status }, { "", 0 })
  return run.out
end

test("it solves, in any folder", function()
  expect.close(tonumber(output("", "print(ife.problem{f = 2}:solve()(0.5))")), 0.25)
end)

test("it has its help and its lessons", function()
  shell.contains(output("-e 'help(\"solve\")'"), "p:solve{n = 8")
  shell.contains(output("--demo"), "1  ")
  shell.contains(output("--demo 1"), "ife> ")
end)

test("it names neither the sources nor a folder of libraries", function()
  local binary = shell.quote(prefix .. "/bin/ife")
  local dynamic = shell.capture("readelf -d " .. binary)
  shell.contains(dynamic, "NEEDED")
  shell.lacks(dynamic, "PATH")
  shell.lacks(shell.capture("readelf -p .rodata " .. binary), os.getenv("PWD") .. "/scripts")
end)

test("the examples and the manual are there, and an example runs", function()
  expect.equal(shell.capture(("ls %s/examples"):format(DOC)), (shell.capture("ls examples")))
  shell.contains(shell.capture(("cat %s/docs/reference.md"):format(DOC)), "p:solve")
  shell.contains(output(DOC .. "/examples/paper_tables.lua"), "Table 6")
end)

test("no link in the manual is broken", function() links.check(prefix .. "/share/doc/ife") end)

test("the man page has every option of --help", function()
  local page = shell.capture(("gzip -dcf %s/share/man/man1/ife.1*"):format(shell.quote(prefix)))
  local count = 0
  for option in output("--help"):gmatch("\n  (%-[%w-]*)") do
    assert(page:find("\n%.TP\n%.B%a? " .. option:gsub("%-", "\\%%-") .. "[ =\n]"), option)
    count = count + 1
  end
  expect.below(5, count)
end)
