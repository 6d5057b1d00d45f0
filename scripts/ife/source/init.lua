-- Turns source text, as people write it, into Lua functions.
local source = {}

local scripts = {} -- the text of each, by chunk name, for error messages to quote

--- Goes before an expression, to return its values. A variable to close rules out a tail call,
--- which would lose the user's line from errors.
source.RETURN = "local _frame <close> = nil; return "

local function is_ascii(text) return text:find("^[\1-\127]*$") ~= nil end

--- The name that Lua's messages give to a chunk.
---@param chunkname string
---@return string
function source.short_name(chunkname)
  return debug.getinfo(source.compile("", chunkname), "S").short_src
end

local function located(chunkname, line, problem)
  return ("%s:%d: %s"):format(source.short_name(chunkname), line, problem)
end

--- Plain Lua for UTF-8 text that may have Greek letters and typographic signs in its code.
--- Lines keep their numbers.
---@param text string
---@param chunkname string
---@return string? code
---@return string? problem
function source.translate(text, chunkname)
  if is_ascii(text) then return text end
  local code, problem, line = require("ife.source.spelling").respell(text)
  if code then return code end
  return nil, located(chunkname, line, problem)
end

--- Like `load`, for plain Lua.
---@param code string
---@param chunkname string
---@param env? table
---@return function? chunk
---@return string? problem
function source.compile(code, chunkname, env)
  -- The space keeps a stray ESC from marking compiled code. The pcall keeps the caller's message
  -- handler from seeing the error of code that nests too deeply.
  local worked, chunk, problem = pcall(load, " " .. code, chunkname, "t", env or _G)
  if not worked or problem == "not enough memory" then error(problem or chunk, 0) end
  return chunk, problem
end

--- Like `load`, for UTF-8 text.
---@param text string
---@param chunkname string
---@param env? table
---@return function? chunk
---@return string? problem
function source.load(text, chunkname, env)
  local code, problem = source.translate(text, chunkname)
  if not code then return nil, problem end
  return source.compile(code, chunkname, env)
end

--- Keeps a chunk's text for `source.line`.
---@param text string
---@param chunkname string
function source.remember(text, chunkname)
  scripts[source.short_name(chunkname)] = text
end

--- A line of a script as the user wrote it.
---@param name string as in Lua's messages
---@param number integer
---@return string?
function source.line(name, number)
  for line in (scripts[name] or ""):gmatch("([^\n]*)\n?") do
    number = number - 1
    if number == 0 then return line end
  end
end

-- A #! line goes, and so does the Ctrl-Z that DOS editors end a file with.
local function without_wrapping(text)
  return (text:sub(1, text:sub(-1) == "\26" and -2 or -1):gsub("^#[^\n]*", ""))
end

--- Like `source.load`, for the bytes of a whole script in any encoding that we read.
---@param bytes string
---@param chunkname string
---@param env? table
---@return function? chunk
---@return string? problem
---@return string? code the plain Lua, if the text could be translated
function source.load_script(bytes, chunkname, env)
  if bytes:find("^\27Lua") then
    return nil, located(chunkname, 1, "this is compiled Lua; give ife the source text")
  end
  local text, encoding, line = bytes, "UTF-8", nil
  if not is_ascii(bytes) then
    text, encoding, line = require("ife.source.encoding").decode(bytes)
  end
  if not text then
    local problem = ("this line is not valid %s text; save the file as UTF-8"):format(encoding)
    return nil, located(chunkname, line, problem)
  end
  text = text:gsub("\r\n?", "\n")
  source.remember(text, chunkname)
  local code, problem = source.translate(without_wrapping(text), chunkname)
  local chunk
  if code then chunk, problem = source.compile(code, chunkname, env) end
  if problem and encoding == "Windows-1252" then
    problem = problem .. " (the file is not UTF-8, so it was read as Windows-1252)"
  end
  return chunk, problem, code
end

local function read_file(path)
  if not path then return io.stdin:read("a") end
  local file <close>, problem = io.open(path, "rb")
  if not file then return nil, problem:sub(#path + 3) end
  return file:read("a")
end

--- The chunk name of a file.
---@param path? string standard input if nil
---@return string
function source.chunkname(path) return path and "@" .. path or "=stdin" end

--- Like `loadfile`.
---@param path? string standard input if nil
---@param env? table
---@return function? chunk
---@return string? problem
---@return string? code as from `source.load_script`
function source.loadfile(path, env)
  local bytes, reason = read_file(path)
  if not bytes then return nil, ("cannot open %s: %s"):format(path or "stdin", reason) end
  return source.load_script(bytes, source.chunkname(path), env)
end

local function checked_path(caller, path)
  if path == nil or type(path) == "string" then return path end
  local check = require "ife.base.check"
  check.fail("%s takes a file's name, not %s", caller, check.show(path))
end

local function search_files(name)
  local path, tried = package.searchpath(name, package.path)
  if not path then return tried end
  local chunk, problem = source.loadfile(path)
  return chunk or error(problem, 0), path
end

--- Makes `loadfile`, `dofile` and `require` read files this way.
function source.install()
  function _G.loadfile(path, _, env)
    local chunk, problem = source.loadfile(checked_path("loadfile", path), env)
    return chunk, problem
  end
  function _G.dofile(path)
    local chunk, problem = source.loadfile(checked_path("dofile", path))
    return (chunk or error(problem, 0))()
  end
  -- After package.preload and the embedded files.
  package.searchers[3] = search_files
end

return source
