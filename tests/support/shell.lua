-- Runs the real binary, and other commands, in folders of their own.
local shell = {}

--- The binary under test.
shell.IFE = assert(os.getenv("IFE"), "run the tests through scripts/test")

function shell.quote(word) return "'" .. word:gsub("'", [['\'']]) .. "'" end

--- A command's standard output and exit status, which is 128 + the signal if one ended it.
function shell.capture(command)
  local pipe = assert(io.popen(command))
  local output = pipe:read("a")
  local _, how, status = pipe:close()
  return output, how == "signal" and 128 + status or status
end

local Folder = {}
Folder.__index = Folder

--- A new folder with these files, which goes when its variable closes.
function shell.folder(files)
  local folder = setmetatable({ path = shell.capture("mktemp -d"):gsub("\n$", "") }, Folder)
  for name, bytes in pairs(files or {}) do folder:write(name, bytes) end
  return folder
end

function Folder:__close() os.execute("rm -rf " .. shell.quote(self.path)) end

function Folder:write(name, bytes)
  local path = self.path .. "/" .. name
  if name:find("/") then os.execute("mkdir -p " .. shell.quote(path:match("(.*)/"))) end
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(bytes))
end

function Folder:read(name)
  local file <close> = io.open(self.path .. "/" .. name, "rb")
  return file and file:read("a")
end

--- Runs a shell command here, with `ife` for the binary. Returns {out =, err =, status =}.
function Folder:run(command, input)
  self:write(".input", input or "")
  local out, status = shell.capture(("cd %s && PATH=%s:$PATH && { %s\n} <.input 2>.errors")
    :format(shell.quote(self.path), shell.quote(shell.IFE:match("(.*)/")), command))
  return { out = out, err = self:read(".errors"), status = status }
end

--- Like Folder:run, in an empty folder.
function shell.run(command, input)
  local folder <close> = shell.folder()
  return folder:run(command, input)
end

--- The bytes that `result:save` writes to a file of this name. It must return the path.
function shell.saved(result, name, options)
  local folder <close> = shell.folder()
  local path = folder.path .. "/" .. name
  expect.equal(result:save(path, options), path)
  return folder:read(name)
end

--- Whether the binary was built with an optional feature, such as "cairo".
function shell.has(feature)
  return shell.run("ife --version").out:find("\nwith " .. feature .. " ") ~= nil
end

--- Expects `text` to contain `part`.
function shell.contains(text, part)
  if not text:find(part, 1, true) then error(("expected %q in:\n%s"):format(part, text), 2) end
end

--- Expects it not to.
function shell.lacks(text, part)
  if text:find(part, 1, true) then error(("did not expect %q in:\n%s"):format(part, text), 2) end
end

return shell
