-- Works out what the tokens before the cursor refer to, without running them.
local catalog = require "ife.help.catalog"
local inspect = require "ife.base.inspect"

local context = {}

---@class ife.Meaning what an expression stands for; each part may be unknown
---@field value any
---@field class? string of one of our objects
---@field topic? ife.Topic of one of our functions

---@class ife.Place an open bracket, or an argument without any
---@field topic? ife.Topic of the call that it belongs to
---@field argument integer which of the call's arguments it is in
---@field keys string[] the names of the fields that it is in, outermost first
---@field braces integer how many tables it is in, within the call

local OPENERS = { [")"] = "(", ["}"] = "{", ["]"] = "[" }
local OPENS = { ["("] = true, ["{"] = true, ["["] = true }
local LONGEST_PATH = 50

local function text_at(tokens, i) return tokens[i] and tokens[i].text end

-- The innermost bracket that is still open after tokens[i], and the commas directly in it since.
local function enclosing(tokens, i)
  local depth, commas = 0, 0
  for at = i, 1, -1 do
    local text = tokens[at].text
    if OPENS[text] and depth == 0 then return at, commas end
    depth = depth + (OPENERS[text] and 1 or OPENS[text] and -1 or 0)
    if text == "," and depth == 0 then commas = commas + 1 end
  end
end

local function ends_expression(token)
  return token and (token.kind == "name" or token.kind == "string" or OPENERS[token.text] ~= nil)
end

local function of_value(value)
  return { value = value, class = inspect.class(value) }
end

local meaning_at

local function of_name(tokens, i, room)
  local name, before = tokens[i].text, text_at(tokens, i - 1)
  if before ~= "." and before ~= ":" then
    local meaning = of_value(inspect.field(_G, name))
    meaning.topic = type(meaning.value) == "function" and catalog.about(meaning.value) or nil
    return meaning
  end
  local owner = meaning_at(tokens, i - 2, room)
  local meaning = of_value(inspect.field(owner.value, name))
  if owner.class or before == ":" and owner.value == nil then
    meaning.topic = catalog.method(owner.class, name)
  elseif type(meaning.value) == "function" then
    meaning.topic = catalog.about(meaning.value)
  end
  return meaning
end

local function of_index(tokens, open, close, room)
  local owner, key = meaning_at(tokens, open - 1, room), tokens[open + 1]
  if close ~= open + 2 then return {} end
  local index = key.kind == "name" and inspect.field(_G, key.text) or key.body or tonumber(key.text)
  return of_value(inspect.field(owner.value, index))
end

function meaning_at(tokens, i, room)
  local token = tokens[i]
  if room == 0 or not ends_expression(token) then return {} end
  if token.kind == "name" then return of_name(tokens, i, room - 1) end
  local open = token.kind == "string" and i or enclosing(tokens, i - 1)
  if not open then return {} end
  if token.text == "]" then return of_index(tokens, open, i, room - 1) end
  if ends_expression(tokens[open - 1]) then
    local topic = meaning_at(tokens, open - 1, room - 1).topic
    return { class = topic and topic.returns }
  end
  if token.kind == "string" then return { value = "" } end
  return token.text == ")" and meaning_at(tokens, i - 1, room - 1) or {}
end

--- What the expression that ends at tokens[i] stands for.
---@param tokens ife.Token[]
---@param i integer
---@return ife.Meaning
function context.meaning(tokens, i)
  return meaning_at(tokens, i, LONGEST_PATH)
end

-- Calling one of our objects has the topic of its class's method "".
local function called(tokens, i)
  local meaning = context.meaning(tokens, i)
  return meaning.topic or meaning.class and catalog.method(meaning.class, "")
end

--- Where in a call the token after tokens[i] stands.
---@param tokens ife.Token[]
---@param i integer
---@return ife.Place
function context.place(tokens, i)
  local place = { argument = 1, keys = {}, braces = 0 }
  while not ends_expression(tokens[i]) do
    if text_at(tokens, i) == "=" and tokens[i - 1] then
      table.insert(place.keys, 1, tokens[i - 1].text)
    end
    local open, commas = enclosing(tokens, i)
    if not open or place.braces > LONGEST_PATH then return place end
    i = open - 1
    if tokens[open].text ~= "{" then
      place.argument = commas + 1
      break
    end
    place.braces = place.braces + 1
  end
  place.topic = called(tokens, i)
  return place
end

return context
