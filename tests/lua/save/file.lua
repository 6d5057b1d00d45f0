-- A save either succeeds whole or changes nothing.
local file = require "ife.base.file"
local shell = require "support.shell"

local function write(path, text)
  return file.write(path, function(put) put(text) end)
end

local function listing(folder)
  return folder:run("ls -A | grep -v '^.input$\\|^.errors$'").out
end

test("a save replaces a file, keeping its permissions and the links to it", function()
  local folder <close> = shell.folder { ["a.csv"] = "old" }
  folder:run("chmod 640 a.csv && ln -s a.csv link.csv")
  write(folder.path .. "/link.csv", "new")
  expect.equal(folder:read("a.csv"), "new")
  expect.equal(folder:run("stat -c '%a %F' a.csv link.csv").out,
    "640 regular file\n777 symbolic link\n")
  expect.equal(listing(folder), "a.csv\nlink.csv\n")
end)

test("an error half-way leaves the old file, and nothing else", function()
  local folder <close> = shell.folder { ["a.csv"] = "old" }
  expect.error(function()
    file.write(folder.path .. "/a.csv", function(put)
      put(("new"):rep(100000))
      error("stop")
    end)
  end, "stop")
  expect.equal({ folder:read("a.csv"), listing(folder) }, { "old", "a.csv\n" })
end)

test("running out of room says so, and leaves the old file", function()
  local folder <close> = shell.folder { ["u.csv"] = "old" }
  local run = folder:run([[ulimit -f 1; trap '' XFSZ
    ife -e 'ife.problem{f = 1}:solve{n = 9}:save("u.csv")']])
  shell.contains(run.err, 'cannot save "u.csv": File too large')
  expect.equal({ run.status, folder:read("u.csv"), listing(folder) }, { 1, "old", "u.csv\n" })
end)

test("a path that cannot be written says why", function()
  local folder <close> = shell.folder { ["taken.csv/x"] = "" }
  expect.error(function() write(folder.path .. "/no/a.csv", "") end, "No such file or directory")
  expect.error(function() write(folder.path .. "/taken.csv", "") end, "Is a directory")
  expect.error(function() write(folder.path .. "/" .. ("a"):rep(300), "") end, "name too long")
  expect.equal(listing(folder), "taken.csv\n")
end)

test("a named pipe is written to, not replaced, and ~/ is the home folder", function()
  local run = shell.run([[mkfifo u.csv; cat u.csv &
    HOME=$PWD ife -e 'ife.problem{}:solve{n = 1}:save("~/u.csv")' || : >u.csv
    wait; test -p u.csv]])
  shell.contains(run.out, "x,value")
  expect.equal(run.status, 0)
end)
