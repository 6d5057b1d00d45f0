-- Keeps the statements that have succeeded at the prompt, and saves them as a script that prints
-- what they printed.
local check = require "ife.base.check"
local file = require "ife.base.file"
local pretty = require "ife.prompt.pretty"

local transcript = {}

local HEADING = "-- Saved from the prompt of ife."
local SET_ANS = "local function set_ans(...) ans = ... return ... end"

-- Each has `code` and a `remark`. One that gave values has `printer`, which is false if they were
-- hidden.
local records = {}
local seeds
local saved_paths, path_to_confirm = {}, nil

local function in_function(code) return "(function(...)\n" .. code .. "\nend)()" end

--- Seeds the random numbers afresh, in a way that the script can repeat.
function transcript.seed() seeds = { math.randomseed() } end

--- Notes code from the command line.
---@param code string
function transcript.add_chunk(code) table.insert(records, { code = in_function(code) }) end

--- Notes the script of the command line.
---@param path string
---@param ... string its arguments
function transcript.add_script(path, ...)
  local words = {}
  for i, word in ipairs { ... } do words[i] = ("%q"):format(word) end
  local code = words[1] and "arg = {%s}\nloadfile(%q)(table.unpack(arg))" or "%sdofile(%q)"
  table.insert(records, { code = code:format(table.concat(words, ", "), path) })
end

--- Notes comments that stand before a statement, or alone.
---@param text string?
function transcript.add_remark(text)
  local remark = (text or ""):match("^.*%S")
  if remark then table.insert(records, { code = "", remark = remark }) end
end

--- Notes a statement that has succeeded.
---@param statement ife.Statement
---@param ... any the values that it gave
function transcript.add(statement, ...)
  local record = { code = statement.code, remark = statement.remark }
  if statement.needs_own_chunk then record.code = in_function(record.code) end
  if select("#", ...) > 0 then
    local print_will_do = rawequal(rawget(_G, "print"), print) and pretty.is_as_print(...)
    record.printer = not statement.hidden and (print_will_do and "print" or "ife.display")
  end
  table.insert(records, record)
  path_to_confirm = nil
end

local function mentions(pattern)
  for _, record in ipairs(records) do
    if record.code:find(pattern) then return true end
  end
  return false
end

local function line_of(record, uses_ans)
  local code = record.code
  if record.printer then
    code = (uses_ans and "%s(set_ans(%s))" or "%s(%s)"):format(record.printer, code)
  elseif record.printer == false then
    code = "ans = " .. code
  end
  -- A bracket would continue the line before.
  return code:gsub("^%(", ";(") .. (record.remark or "")
end

local function script()
  local lines, uses_ans = { HEADING }, mentions("%f[%w_]ans%f[^%w_]")
  lines[#lines + 1] = uses_ans and SET_ANS or nil
  if seeds and (mentions("%f[%w_]random%f[^%w_]") or mentions("file%(")) then
    lines[#lines + 1] = ("math.randomseed(%d, %d)"):format(table.unpack(seeds))
  end
  for _, record in ipairs(records) do lines[#lines + 1] = line_of(record, uses_ans) end
  return table.concat(lines, "\n") .. "\n"
end

local function checked_path(path)
  if not path or path == "" then
    check.fail("save needs a name for the script, as in save work.lua")
  end
  if not path:find("%.%w+$") then path = path .. ".lua" end
  if not path:find("%.lua$") then
    file.fail(path, "save writes your entries as a script, so end the name with .lua; a result "
      .. 'has its own method, as in u:save("u.csv")')
  end
  -- Such a script could run itself, or remove itself.
  if mentions("[\"'/]" .. path:match("[^/]*$"):gsub("%p", "%%%0") .. "[\"']") then
    file.fail(path, "the entries themselves use that file; choose another name")
  end
  return path
end

local function exists(path)
  local existing <close> = io.open((path:gsub("^~%f[/]", { ["~"] = os.getenv("HOME") })))
  return existing ~= nil
end

--- Writes the script. A file that it did not write itself is replaced only at the second asking.
---@param path string?
---@return string report
function transcript.save(path)
  path = checked_path(path)
  if not mentions("%S") then file.fail(path, "no entry has succeeded yet") end
  local may_replace = saved_paths[path] or path == path_to_confirm
  path_to_confirm = path
  if exists(path) and not may_replace then
    file.fail(path, "it exists; choose another name, or repeat the command to replace it")
  end
  file.write(path, function(put) put(script()) end)
  saved_paths[path] = true
  return ("Saved the entries that succeeded as %s."):format(path)
end

return transcript
