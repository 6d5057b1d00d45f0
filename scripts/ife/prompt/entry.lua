-- Runs what is typed or pasted at the prompt, one statement after another.
local pretty = require "ife.prompt.pretty"
local source = require "ife.source"
local statements = require "ife.prompt.statements"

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
  -- As in a shell: "help solve" and "demo 3" could not be Lua.
  typed = typed:gsub("^%s*(%a+) +([%w_.:]+)%s*$", function(command, word)
    return (command == "help" or command == "demo") and ("%s(%q)"):format(command, word)
  end)
  local code, problem = source.translate(typed, chunkname)
  if not code then return nil, problem end
  return statements.compile(code, chunkname, starts)
end

--- Whether more lines could complete the text.
---@param text string
---@return boolean
function entry.is_unfinished(text)
  local list, problem = compile(text, "=prompt")
  return not list and statements.needs_more(problem)
end

local function show(statement, ...)
  if select("#", ...) == 0 then return end
  rawset(_G, "ans", (...))
  if not statement.hidden then print(pretty.values(...)) end
end

--- Runs the text, printing the value of each expression. After a syntax error none of it runs.
---@param text string
---@param chunkname string
function entry.run(text, chunkname)
  local list, problem = compile(text, chunkname)
  if not list then error(problem, 0) end
  for _, statement in ipairs(list) do show(statement, statement.chunk()) end
end

return entry
