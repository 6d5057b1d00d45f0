-- Splits any text into Lua's tokens, leaving out nothing. Unlike Lua's own lexer it never fails,
-- and it knows curly quotes and characters beyond ASCII.
local lexer = {}

---@class ife.Token
---@field kind "space"|"comment"|"string"|"number"|"name"|"keyword"|"symbol"|"foreign"
---@field text string
---@field first integer its position
---@field body? string of a string: what is between the quotes
---@field open? boolean of a string or comment: it has no end

lexer.KEYWORDS = {}
for word in ([[and break do else elseif end false for function goto if in local nil not or repeat
  return then true until while]]):gmatch("%a+") do
  lexer.KEYWORDS[word] = true
end

-- Word processors curl quotes either way, and sometimes only one of a pair.
local DOUBLE = { ['"'] = true, ["“"] = true, ["”"] = true }
local SINGLE = { ["'"] = true, ["‘"] = true, ["’"] = true }
local CLOSERS = {
  ['"'] = { ['"'] = true }, ["“"] = DOUBLE, ["”"] = DOUBLE, ["„"] = DOUBLE,
  ["'"] = { ["'"] = true }, ["‘"] = SINGLE, ["’"] = SINGLE, ["‚"] = SINGLE,
}

local function character_at(text, at)
  return text:match("^[\xC2-\xF4][\x80-\xBF][\x80-\xBF]?[\x80-\xBF]?", at) or text:sub(at, at)
end

-- Each reader returns the position after the token that starts at `at`, and the token, or nothing.

local function long_bracket(text, at, kind)
  local level, inside = text:match("^%[(=*)%[()", at)
  if not level then return end
  local close, last = text:find("]" .. level .. "]", inside, true)
  local body = text:sub(inside, (close or 0) - 1)
  return (last or #text) + 1, { kind = kind, body = body, open = not close }
end

local function comment(text, at)
  if text:sub(at, at + 1) ~= "--" then return end
  local after, token = long_bracket(text, at + 2, "comment")
  return after or text:match("^[^\r\n]*()", at), token or { kind = "comment" }
end

local function after_escape(text, at)
  return text:match("^\\z[ \t-\r]*()", at) or text:match("^\\\r\n()", at)
    or text:match("^\\\n\r()", at) or at + 2
end

local function quoted(text, at)
  local quote = character_at(text, at)
  local closers, inside = CLOSERS[quote], at + #quote
  if not closers then return long_bracket(text, at, "string") end
  at = inside
  while true do
    at = text:find("[\\\r\n\"'\xE2]", at) or #text + 1
    local stop = text:sub(at, text:byte(at) == 0xE2 and at + 2 or at)
    if closers[stop] or stop == "" or stop == "\n" or stop == "\r" then
      local token = { kind = "string", body = text:sub(inside, at - 1), open = not closers[stop] }
      return token.open and at or at + #stop, token
    end
    at = stop == "\\" and after_escape(text, at) or at + 1
  end
end

local function number(text, at)
  if not text:find("^%.?%d", at) then return end
  local exponent = text:find("^0[xX]", at) and "^[pP][+-]" or "^[eE][+-]"
  while true do
    at = text:match("^[0-9A-Za-z_.]*()", at)
    if not text:find(exponent, at - 1) then return at, { kind = "number" } end
    at = at + 1
  end
end

local function word(text, at)
  local name = text:match("^[A-Za-z_][0-9A-Za-z_]*", at)
  if name then return at + #name, { kind = lexer.KEYWORDS[name] and "keyword" or "name" } end
end

local function space(text, at)
  local after = text:match("^[ \t-\r]+()", at)
  if after then return after, { kind = "space" } end
end

local function other(text, at)
  if text:byte(at) > 127 then return at + #character_at(text, at), { kind = "foreign" } end
  local after = text:match("^%.%.%.?()", at) or text:match("^[=~<>]=()", at)
    or text:match("^::()", at)
  return after or at + 1, { kind = "symbol" }
end

local READERS = { space, word, number, comment, quoted, other }

--- The tokens whose texts, joined, are `text`.
---@param text string
---@return ife.Token[]
function lexer.tokens(text)
  local tokens, at = {}, 1
  while at <= #text do
    for _, read in ipairs(READERS) do
      local after, token = read(text, at)
      if after then
        token.first, token.text = at, text:sub(at, after - 1)
        tokens[#tokens + 1], at = token, after
        break
      end
    end
  end
  return tokens
end

--- The tokens that are neither space nor comment.
---@param text string
---@return ife.Token[]
function lexer.code_tokens(text)
  local tokens = {}
  for _, token in ipairs(lexer.tokens(text)) do
    if token.kind ~= "space" and token.kind ~= "comment" then tokens[#tokens + 1] = token end
  end
  return tokens
end

return lexer
