-- Cuts the code of an entry into statements and expressions, and compiles each for the prompt.
local commands = require "ife.prompt.commands"
local lexer = require "ife.source.lexer"
local source = require "ife.source"

local statements = {}

---@class ife.Statement
---@field chunk function? returns an expression's values
---@field command function? runs in its place, unless the user has a variable called `name`
---@field name string? of the variable that is the whole statement, or that would hide the command
---@field hidden boolean it ended with a semicolon
---@field code string plain Lua, without that semicolon
---@field remark string the comments that follow it
---@field needs_own_chunk boolean it would end a script, or leave a label or a local in it

local DEPTH = {
  ["("] = 1, ["{"] = 1, ["["] = 1, ["function"] = 1, ["do"] = 1, ["if"] = 1, ["repeat"] = 1,
  [")"] = -1, ["}"] = -1, ["]"] = -1, ["end"] = -1, ["until"] = -1,
}
local STARTING_SYMBOLS = { ["#"] = true, ["::"] = true, ["?"] = true }

-- The tokens that matter, each with its line and the depth of brackets and blocks before it.
local function measured_tokens(code)
  local tokens, line, depth = {}, 1, 0
  for _, token in ipairs(lexer.tokens(code)) do
    token.line, token.depth = line, depth
    line, depth = line + select(2, token.text:gsub("\n", "")), depth + (DEPTH[token.text] or 0)
    token.last_line = line
    local is_gap = token.kind == "space" or token.kind == "comment" and not token.open
    if not is_gap then tokens[#tokens + 1] = token end
  end
  return tokens
end

local function text_at(tokens, i) return tokens[i] and tokens[i].text end

-- Notes the edits that make the `local` at tokens[i] a global, which lasts to later entries.
local function make_global(tokens, i, edits)
  if text_at(tokens, i + 1) == "function" then
    edits[i] = ""
    return
  end
  local last, dropped = i - 1, {}
  repeat
    last = last + 2
    if not tokens[last] or tokens[last].kind ~= "name" then return end
    if text_at(tokens, last + 1) == "<" then
      if text_at(tokens, last + 2) ~= "const" or text_at(tokens, last + 3) ~= ">" then return end
      table.move({ last + 1, last + 2, last + 3 }, 1, 3, #dropped + 1, dropped)
      last = last + 3
    end
  until text_at(tokens, last + 1) ~= ","
  edits[i] = ";" -- Without it, `local x` could read as an expression or continue one.
  for _, at in ipairs(dropped) do edits[at] = "" end
  if text_at(tokens, last + 1) ~= "=" then
    edits[last] = (edits[last] or tokens[last].text) .. " = nil"
  end
end

-- The code of tokens[first..last], after enough line breaks to keep its line numbers.
local function piece(code, tokens, first, last)
  local parts, edits = { ("\n"):rep(tokens[first].line - 1) }, {}
  for i = first, last do
    local token = tokens[i]
    if token.text == "local" and token.depth == 0 then make_global(tokens, i, edits) end
    local gap_end = i < last and tokens[i + 1].first - 1 or 0
    parts[#parts + 1] = (edits[i] or token.text) .. code:sub(token.first + #token.text, gap_end)
  end
  -- A quoted string can't go on over the line's end, and Lua says so once it sees one.
  return table.concat(parts) .. (tokens[last].open and "\n" or "")
end

-- `?name`, `name?` and a bare `help` or `demo`, as calls.
local function shorthand(text)
  local breaks, line = text:match("^(\n*)([^\n]*)$")
  if line == "help" or line == "demo" then return text .. "()" end
  local subject = line and (line:match("^%?+%s*(.*)") or line:match("^([%w_.:]+)%?$"))
  if not subject then return text end
  return breaks .. (subject == "" and "help()" or ("help(%q)"):format(subject))
end

--- Whether a syntax error is only that the text ends too soon.
---@param problem string
---@return boolean
function statements.needs_more(problem)
  return problem:sub(-5) == "<eof>"
end

-- How many bytes Lua leaves unread when it gives up on the text.
local function unread(text)
  local at = 0
  load(function()
    at = at + 1
    return text:sub(at, at)
  end, "", "t")
  return #text - at
end

-- Of two readings that both fail, the one that got further is the one that was meant.
local function compile_piece(text, chunkname)
  local expression = source.RETURN .. text
  local chunk, as_expression = source.compile(expression, chunkname)
  if chunk then return chunk end
  local statement, as_statement = source.compile(text, chunkname)
  if statement then return statement end
  if statements.needs_more(as_expression) then return nil, as_expression end
  if statements.needs_more(as_statement) then return nil, as_statement end
  return nil, unread(expression) < unread(text) and as_expression or as_statement
end

-- Whether a line that starts with `token` belongs to the line before.
local function continues(before, token)
  if token.text == "{" or token.text == "(" then return before.kind == "name" end
  if token.kind == "symbol" then return not STARTING_SYMBOLS[token.text] end
  return token.text == "and" or token.text == "or"
end

local function may_end(token, following, starts)
  if following.depth > 0 then return false end
  if token.text == ";" then return true end
  if following.line == token.last_line then return false end
  return starts[following.line] or not continues(token, following)
end

local function needs_own_chunk(tokens, first, last)
  local function_depth -- of the outermost function that the token is in
  for i = first, last do
    local text, depth = tokens[i].text, tokens[i].depth
    if function_depth and depth <= function_depth then function_depth = nil end
    function_depth = function_depth or text == "function" and depth
    local lasts = depth == 0 and (text == "::" or text == "close" and text_at(tokens, i - 1) == "<")
    if lasts or text == "return" and not function_depth then return true end
  end
  return false
end

-- Completes the statement that tokens[first..last] make.
local function described(statement, text, code, tokens, first, last)
  local token, following = tokens[last], tokens[last + 1]
  local gap = code:sub(token.first + #token.text, following and following.first - 1 or -1)
  statement.code = text:gsub("^[%s;]+", ""):gsub(";$", "")
  statement.remark = gap:match("^.*%S") or ""
  statement.needs_own_chunk = needs_own_chunk(tokens, first, last)
  if first == last and token.kind == "name" and not statement.command then
    statement.name = statement.code:match("^[%w_]+$")
  end
  return statement
end

local function cut_and_compile(code, tokens, chunkname, starts)
  local list, first = { preface = code:sub(1, tokens[1] and tokens[1].first - 1 or -1) }, 1
  for last, token in ipairs(tokens) do
    if last == #tokens or may_end(token, tokens[last + 1], starts) then
      local text = shorthand(piece(code, tokens, first, last))
      local chunk, problem = compile_piece(text, chunkname)
      local command, name = commands.find(text)
      if chunk or command then
        local statement = { chunk = chunk, command = command, name = name }
        statement.hidden = token.text == ";"
        list[#list + 1], first = described(statement, text, code, tokens, first, last), last + 1
      elseif last == #tokens or not statements.needs_more(problem) then
        return nil, problem
      end
    end
  end
  return list
end

--- Compiles plain Lua, in which expressions may stand as statements.
---@param code string
---@param chunkname string
---@param starts table<integer, true> lines that are known to start a statement
---@return { preface: string?, [integer]: ife.Statement }? list with the comments that come first
---@return string? problem
function statements.compile(code, chunkname, starts)
  local tokens = measured_tokens(code)
  local list, problem = cut_and_compile(code, tokens, chunkname, starts)
  if list then return list end
  -- Some good Lua can't be cut up, such as a goto between statements.
  local text = piece(code, tokens, 1, #tokens)
  local whole = source.compile(text, chunkname)
  if not whole then return nil, problem end
  return { described({ chunk = whole, hidden = false }, text, code, tokens, 1, #tokens) }
end

return statements
