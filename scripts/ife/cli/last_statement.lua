-- The prompt shows the value of an expression, and a script does not. This tells the author of a
-- script that ends with one to use print.
local source = require "ife.source"
local system = require "ife.system"

local last_statement = {}

-- Only so much of the end is searched, to keep the start of every script quick.
local LONGEST_STATEMENT = 1000
local LONGEST_QUOTE = 50 -- bytes; a longer statement would bury the advice

-- Nobody calls these for their values in a last statement.
local FOR_EFFECT = {
  print = true, assert = true, require = true, dofile = true, setmetatable = true,
  collectgarbage = true,
}

-- Cuts code before a last statement that is an expression. Lua's own parser judges each cut.
local function cut(code, start_pattern)
  local starts = {}
  for at in ("\n" .. code):gmatch(start_pattern, math.max(1, #code - LONGEST_STATEMENT)) do
    starts[#starts + 1] = at - 1
  end
  for i = #starts, 1, -1 do
    local tail = code:sub(starts[i])
    local head = source.compile("return " .. tail, "=") and code:sub(1, starts[i] - 1)
    if head and FOR_EFFECT[tail:match("^[%w_]*")] then return nil end
    -- Only in a comment would a stray sign go unnoticed.
    if head and source.compile(head, "=") and not source.compile(head .. "?", "=") then
      return head, tail
    end
  end
end

local function advice(tail)
  local expression = tail:gsub("%-%-.*", ""):gsub("[%s;]+$", "")
  local is_quotable = #expression <= LONGEST_QUOTE and not expression:find("\n")
    and source.compile("return " .. expression, "=")
  return ("write print(%s)"):format(is_quotable and expression or "...")
end

--- Lua's message about a script that does not compile, with advice if it ends with an expression.
---@param problem string
---@param code string
---@return string
function last_statement.explain(problem, code)
  local _, tail = cut(code, "[\n;][ \t]*()[%w_#]")
  if not tail then return problem end
  return ("%s; a script shows a value only if you print it, so %s"):format(problem, advice(tail))
end

-- A figure is made only to be seen. Other results may be dropped on purpose, as in a timing, so
-- they get the hint only where a person is watching.
local function lost_value(value)
  local class = require("ife.base.inspect").class(value)
  if class == "figure" then return class end
  local is_result = class or type(value) == "number" or type(value) == "table"
  return is_result and system.is_terminal(io.stderr) and (class or "value")
end

--- A script's chunk, or one that does the same and then warns of a value that it did not show.
---@param chunk function
---@param code string
---@param chunkname string
---@return function
function last_statement.watched(chunk, code, chunkname)
  local head, tail = cut(code, "[%s;]()[%a_]")
  local returning = head and source.compile(head .. source.RETURN .. tail, chunkname)
  if not returning then return chunk end
  return function(...)
    local value = returning(...)
    local what = value ~= nil and lost_value(value)
    if not what then return end
    local line = select(2, head:gsub("\n", "")) + 1
    require("ife.base.warning").show(("%s:%d: the last statement gives a %s, which a script does "
      .. "not show; %s"):format(source.short_name(chunkname), line, what, advice(tail)))
  end
end

return last_statement
