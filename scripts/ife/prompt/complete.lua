-- What Tab offers. Nothing here runs the user's code.
local catalog = require "ife.help.catalog"
local context = require "ife.prompt.context"
local fields = require "ife.base.fields"
local lexer = require "ife.source.lexer"
local inspect = require "ife.base.inspect"
local source = require "ife.source"
local spelling = require "ife.source.spelling"
local system = require "ife.system"

local complete = {}

local INDENT, MOST_LISTED = "  ", 200

-- An offer maps each candidate to what follows it once it is the only one left.
local function offer_of(names, ending)
  local offer = {}
  for _, name in ipairs(names) do offer[name] = ending end
  return offer
end

local function variables(holder, methods_only)
  local offer = {}
  for name, value in pairs(inspect.fields(holder)) do
    if type(value) == "function" or not methods_only then offer[name] = "" end
  end
  return offer
end

local function members(tokens, dot)
  local owner, after_colon = context.meaning(tokens, dot - 1), tokens[dot].text == ":"
  if owner.value == nil then
    return offer_of(after_colon and owner.class and catalog.members(owner.class) or {}, "")
  end
  local offer = variables(owner.value, after_colon)
  -- Our objects' methods want a colon.
  for _, name in ipairs(owner.class and not after_colon and catalog.members(owner.class) or {}) do
    offer[name] = nil
  end
  return offer
end

-- The names that the innermost table takes, if it is a table of options.
local function option_names(place)
  local about, braces = place.topic, place.braces - 1
  for _, key in ipairs(place.keys) do
    about, braces = about and catalog.option(about.takes, key), braces - 1
  end
  return about and fields.options[braces == 0 and about.takes or braces == 1 and about.lists]
end

local function starts_with(name, prefix) return name:sub(1, #prefix) == prefix end

local function any_match(offer, prefix)
  for name in pairs(offer) do
    if starts_with(name, prefix) then return true end
  end
  return false
end

-- For a name that would follow tokens[before].
local function names(tokens, before, prefix)
  local mark = tokens[before] and tokens[before].text
  if mark == "." or mark == ":" then return members(tokens, before) end
  if mark == "{" or mark == "," or mark == ";" then
    local options = offer_of(option_names(context.place(tokens, before)) or {}, " = ")
    if any_match(options, prefix) then return options end
  end
  local offer = variables(_G)
  for keyword in pairs(lexer.KEYWORDS) do offer[keyword] = "" end
  return offer
end

local function words(place)
  local topic, key = place.topic, place.keys[#place.keys]
  local option = key and topic and catalog.option(topic.takes, key)
  local list = option and option.words or key and fields.choices[key]
    or not key and topic and topic.words and topic.words[place.argument]
  return type(list) == "function" and list() or list
end

local function files(path, quote)
  local folder, prefix = path:match("^(.*/)(.*)$")
  local offer = {}
  for _, name in ipairs(system.list(folder or ".")) do
    local hidden = name:sub(1, 1) == "." and (prefix or path):sub(1, 1) ~= "."
    -- Names that a string would need escapes for are left to the user.
    if not hidden and not name:find("[%c\\]") and not name:find(quote, 1, true) then
      offer[name] = name:sub(-1) == "/" and "" or quote
    end
  end
  return offer, prefix or path
end

-- For the inside of the string that is the last token.
local function in_string(tokens)
  local token = tokens[#tokens]
  local quote, list = token.text:match("^[\"']"), words(context.place(tokens, #tokens - 1))
  if not quote then return {}, "" end
  if list then return offer_of(list, quote), token.body end
  return files(token.body, quote)
end

local function offer_for(text)
  local subject = text:match("^%s*%?%s*([%w_.:]*)$")
  if subject then return offer_of(catalog.names(), ""), subject end
  local last, tokens = table.remove(lexer.tokens(text)), lexer.code_tokens(text)
  if last.kind == "string" and last.open then return in_string(tokens) end
  if last.kind == "name" or last.kind == "keyword" then
    return names(tokens, #tokens - 1, last.text), last.text
  end
  if last.kind == "space" or last.kind == "symbol" then return names(tokens, #tokens, ""), "" end
  return {}, ""
end

-- The start that the first and last of sorted names share, in whole characters.
local function common_start(first, last)
  local length = 0
  while length < #first and first:byte(length + 1) == last:byte(length + 1) do
    length = length + 1
  end
  while length > 0 and first:find("^[\x80-\xBF]", length + 1) do length = length - 1 end
  return first:sub(1, length)
end

local function matching(offer, prefix)
  local list = {}
  for name in pairs(offer) do
    local private = name:sub(1, 1) == "_" and prefix == ""
    if starts_with(name, prefix) and not private then list[#list + 1] = name end
  end
  table.sort(list)
  return list
end

-- For a backslash and the start of a letter's name, as in TeX.
local function greek_letter(prefix)
  local list = matching(spelling.LETTERS, prefix)
  if #list == 1 then return spelling.LETTERS[list[1]], {}, #prefix + 1 end
  for i, name in ipairs(list) do list[i] = "\\" .. name end
  return "", list
end

--- Completes the text before the cursor.
---@param text string all of the entry up to there
---@return string insertion
---@return string[] candidates to list if there is nothing to insert
---@return integer? replaced how many bytes before the cursor the insertion takes the place of
function complete.at(text)
  local letter = text:match("\\(%a*)$")
  if letter then return greek_letter(letter) end
  local offer, prefix = {}, ""
  text = source.translate(text, "=prompt") or text
  if text:find("%S") then offer, prefix = offer_for(text) end
  local list = matching(offer, prefix)
  -- At the start of a line Tab indents, unless it has options to offer.
  local line_is_blank = ("\n" .. text):reverse():find("^[ \t]*\n")
  if line_is_blank and offer[list[1]] ~= " = " then return INDENT, {} end
  if #list == 0 then return "", list end
  if #list == 1 then return list[1]:sub(#prefix + 1) .. offer[list[1]], {} end
  local insertion = common_start(list[1], list[#list]):sub(#prefix + 1)
  if #list > MOST_LISTED then
    list = table.move(list, 1, MOST_LISTED, 1, { [MOST_LISTED + 1] = "..." })
  end
  return insertion, list
end

return complete
