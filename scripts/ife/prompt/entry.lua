-- Runs what is typed or pasted at the prompt, one statement after another.
local hint = require "ife.prompt.hint"
local pretty = require "ife.prompt.pretty"
local source = require "ife.source"
local statements = require "ife.prompt.statements"
local transcript = require "ife.prompt.transcript"

local entry = { PROMPT = "ife> ", CONTINUATION = "...> " }

local function after_prompt(line, prompt)
  local indent, rest = line:match("^(%s*)(.*)")
  if (rest .. " "):sub(1, #prompt) == prompt then return line:sub(#indent + #prompt + 1) end
end

--- Of a copied exchange, just what was typed; any other text as it is.
---@param text string
---@return string typed
---@return table<integer, true> starts the numbers of its lines that followed a main prompt
function entry.without_prompts(text)
  text = text:gsub("\r\n?", "\n"):gsub("\n+$", "")
  if not after_prompt(text:match("^%s*([^\n]*)"), entry.PROMPT) then return text, {} end
  local lines, starts = {}, {}
  for line in text:gmatch("[^\n]+") do
    local first = after_prompt(line, entry.PROMPT)
    if first then starts[#lines + 1] = true end
    lines[#lines + 1] = first or after_prompt(line, entry.CONTINUATION)
  end
  return table.concat(lines, "\n"), starts
end

--- The lines so far and the next, which may have been typed after a paste of prompts.
---@param so_far string empty, or ending in a line break
---@param line string
---@return string
function entry.joined(so_far, line)
  local _, starts = entry.without_prompts(so_far)
  local bare = not (after_prompt(line, entry.PROMPT) or after_prompt(line, entry.CONTINUATION))
  if starts[1] and bare then
    line = entry.CONTINUATION .. line:gsub("\n", "\n" .. entry.CONTINUATION)
  end
  return so_far .. line
end

local function compile(text, chunkname)
  local typed, starts = entry.without_prompts(text)
  source.remember(typed, chunkname)
  -- As in a shell: "help heat flux" and "demo 3" could not be Lua.
  typed = typed:gsub("^%s*(%a+) +([%w_.:][%w_.: ]*)%s*$", function(command, words)
    words = words:match("^.*%S")
    return (command == "help" or command == "demo") and ("%s(%q)"):format(command, words)
  end)
  local code, problem = source.translate(typed, chunkname)
  if not code then return nil, problem end
  return statements.compile(code, chunkname, starts)
end

--- Whether more lines could complete the text. Blank lines may be part of a block or a table, but
--- after `u:plot` one means that its author is stuck.
---@param text string
---@return boolean
function entry.is_unfinished(text)
  local list, problem = compile(text, "=prompt")
  if list or not statements.needs_more(problem) then return false end
  return not (problem:find(": function arguments expected near") and text:find("\n[ \t]*$"))
end

local function print_values(...) print(pretty.values(...)) end

-- Help is no part of the user's work, and a lesson notes its own statements.
local function is_worth_saving(statement)
  local name = statement.code:match("^(%a+)%s*[(\"']")
  return statement.code ~= "" and name ~= "help" and name ~= "demo"
end

local function finish(statement, show, ...)
  if statement.name and not statement.command and (...) == nil then
    return show(hint.unset(statement.name))
  end
  if select("#", ...) > 0 then
    rawset(_G, "ans", (...))
    if not statement.hidden then show(...) end
  end
  if is_worth_saving(statement) then transcript.add(statement, ...) end
end

--- Runs the text, printing the value of each expression. After a syntax error none of it runs.
---@param text string
---@param chunkname string
---@param show? function prints the values of an expression in another way
function entry.run(text, chunkname, show)
  local list, problem = compile(text, chunkname)
  if not list then error(problem, 0) end
  transcript.add_remark(list.preface)
  for _, statement in ipairs(list) do
    local is_hidden_by_variable = statement.name and rawget(_G, statement.name) ~= nil
    if statement.command and not (statement.chunk and is_hidden_by_variable) then
      statement.command()
    else
      finish(statement, show or print_values, statement.chunk())
    end
  end
end

return entry
