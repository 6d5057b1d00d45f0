-- Advice for syntax that comes from other languages, and for other slips that Lua words obscurely.
local habits = {}

-- Each habit is a pattern of Lua's message, a pattern of the line of code, and the advice, in which
-- %1 stands for what the second pattern captures. The first that fits is given.
local IN_EXPRESSIONS = {
  { "^malformed number near '%d+%a", "", "write a product with *" },
  { "near '%*'$", "%*%*", "a power is written x^2" },
  { "^<name> expected near", "%.([*/^])", "write %1 with no dot before it" },
  { "near '!'$", "!=", "unequal is written ~=" },
}

local IN_STATEMENTS = {
  { "near '!'$", '^%s*!%s*([^"\\]*[^"\\%s])%s*$', 'run a shell command with os.execute("%1")' },
  { "near '!'$", "^%s*!", 'run a shell command with os.execute("...")' },
  { "near '!'$", "![%s%a_(]", "negation is written not" },
  { "function arguments expected", "([%w_.]+:[%w_]+)[%s),;]*$", "write %1() with brackets" },
  { "function arguments expected", "", "a method needs brackets, as in u:plot()" },
  { "^syntax error near", "^%s*lookfor +(.*)", "search the help with ?%1" },
  { "^syntax error near", "^%s*doc +(.*)", "read the help with ?%1" },
  { "^'%)' expected .*near '='$", "", "options go in braces, as in p:solve{n = 8}" },
  { "^unexpected symbol near '%['$", "", "a list goes in braces, as in {1, 5}" },
  { "near '#'$", "", "a comment starts with --" },
  { "^'}' expected .*near '[%w_]+'$", "", "is a comma missing?" },
}

local LONGEST_LINE = 1000 -- bytes that are looked at, as the patterns take quadratic time

local function advice_from(list, message, line)
  line = line:sub(1, LONGEST_LINE)
  for _, habit in ipairs(list) do
    local captured = message:find(habit[1]) and line:match(habit[2])
    if captured then return (habit[3]:gsub("%%1", function() return captured end)) end
  end
end

--- What to write instead, in a formula.
---@param message string Lua's, without its place
---@param text string
---@return string?
function habits.in_formula(message, text) return advice_from(IN_EXPRESSIONS, message, text) end

--- What to write instead, in a script or at the prompt.
---@param message string Lua's, without its place
---@param line string
---@return string?
function habits.in_code(message, line)
  return advice_from(IN_EXPRESSIONS, message, line) or advice_from(IN_STATEMENTS, message, line)
end

return habits
