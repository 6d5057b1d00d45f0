-- help(thing): finds what is asked about, and prints it.
local catalog = require "ife.help.catalog"
local check = require "ife.base.check"
local inspect = require "ife.base.inspect"
local pager = require "ife.help.pager"
local screen = require "ife.help.screen"
local search = require "ife.help.search"
local source = require "ife.source"
local synonyms = require "ife.base.synonyms"

local help = {}

local LONGEST_NAME = 200 -- bytes; no topic is longer, and the rest would only slow the search
local MOST_DESCRIBED, MOST_NAMED = 6, 12 -- of the topics that a search finds, to fit a screen

local function indented(code)
  return screen.paint("code", "  " .. code:gsub("%s+$", ""):gsub("\n", "\n  "))
end

local function section(title, body)
  return screen.paint("strong", title) .. "\n" .. body
end

local function option_rows(options)
  local rows = {}
  for i, option in ipairs(options) do
    local default = ("Default: " .. option[2]):gsub("^Default: required", "Required")
    rows[i] = { option[1], ("%s. %s."):format(option[3], default) }
  end
  return screen.columns(rows)
end

local function summary_rows(topics)
  local rows = {}
  for i, topic in ipairs(topics) do rows[i] = { topic.name, topic.summary } end
  return screen.columns(rows)
end

local function page(topic)
  local methods = catalog.select(function(other) return other.class == topic.name end)
  local parts = {}
  local function add(part) parts[#parts + 1] = part or nil end
  add(screen.paint("strong", table.concat(topic.usage or { topic.name }, "\n")))
  add(screen.paragraphs(topic.summary .. ". " .. (topic.text or "")))
  add(topic.terms and section(topic.terms.title, screen.columns(topic.terms)))
  add(topic.options and section("Options", option_rows(topic.options)))
  add(methods[1] and section("Methods", summary_rows(methods)))
  add(section("Example", indented((topic.setup or "") .. topic.example)))
  return table.concat(parts, "\n\n")
end

local function overview()
  local rows = {}
  for i, chapter in ipairs(catalog.chapters) do
    local names = {}
    for j, topic in ipairs(chapter) do names[j] = topic.name end
    rows[i] = { chapter.title, table.concat(names, ", ") }
  end
  return table.concat({
    section("Type or paste this to see superconvergence", indented(catalog.named("ife").example)),
    section("Then ask about any of these, as in ?p:solve", screen.columns(rows)),
    screen.fill("`demo()` lists guided lessons. Tab completes names and options. Any other word "
      .. "searches the help, as in `?conductivity`.", ""),
  }, "\n\n")
end

local function rows_named(rows, name)
  local found = {}
  for _, row in ipairs(rows or {}) do
    if row[1] == name or row[1] == '"' .. name .. '"' then found[#found + 1] = row end
  end
  return found[1] and found
end

-- What each topic says of an option, a field or a word.
local function mentions(name)
  local parts, is_mentioning = {}, {}
  for _, topic in ipairs(catalog.topics) do
    local options, terms = rows_named(topic.options, name), rows_named(topic.terms, name)
    if options or terms then
      local rows = options and option_rows(options) or screen.columns(terms)
      parts[#parts + 1], is_mentioning[topic.name] = section("In ?" .. topic.name, rows), true
    end
  end
  return parts, is_mentioning
end

local function variable_at(path) return inspect.global((path:gsub(":", "."))) end

-- For "v:flux", where v is the user's solution or isn't defined at all.
local function method_at(path)
  local owner, member = path:match("^(.+)[.:]([%w_]+)$")
  return owner and catalog.method(inspect.class(variable_at(owner)), member)
end

local function describe_value(value, name)
  local topic = catalog.about(value)
  if topic then return page(topic) end
  local place = type(value) == "function" and debug.getinfo(value, "S")
  if place and place.what == "Lua" and not place.source:find("^=%[ife%]") then
    return ("%s is your own function, from %s:%d."):format(name, place.short_src, place.linedefined)
  end
  return screen.fill(("%s is %s, which is not part of ife. `?lua` gives the Lua that you need, and "
    .. "`help()` lists the topics."):format(name, check.show(value)), "")
end

-- The line that names those of the topics that are not yet shown.
local function see_also(topics, is_shown)
  local names = {}
  for i, topic in ipairs(topics) do
    if #names < MOST_NAMED and not is_shown(topic, i) then names[#names + 1] = topic.name end
  end
  return names[1] and screen.fill("`" .. table.concat(names, "`, `") .. "`.", "See also ")
end

local function nearest_name(name)
  local names = catalog.names()
  table.sort(names)
  return check.nearest(name, names)
end

local function describe_subject(subject, found)
  local parts = {}
  local advice = synonyms.advice(subject, function(field) return field ~= "thickness" end)
  parts[1] = advice and screen.fill("In `ife.problem`, " .. advice:gsub("[^.]$", "%0."), "")
  parts[#parts + 1] = section("Topics that speak of " .. check.show(subject),
    summary_rows(table.move(found, 1, MOST_DESCRIBED, 1, {})))
  parts[#parts + 1] = see_also(found, function(_, rank) return rank <= MOST_DESCRIBED end)
  return table.concat(parts, "\n\n")
end

local function with_member(name)
  return catalog.select(function(topic) return topic.member == name end)
end

-- A bare word may be a method of several classes, an option, a variable and a subject all at once.
local function describe_word(name)
  local topics, value = with_member(name), variable_at(name)
  local parts, is_mentioning = mentions(name)
  if inspect.class(value) then return describe_value(value, name) end
  if #topics == 1 then table.insert(parts, 1, page(topics[1])) end
  if #topics > 1 then table.insert(parts, 1, section("Ask about one of", summary_rows(topics))) end
  if topics[1] then return table.concat(parts, "\n\n") end
  local found = name:find("[.:]") and {} or search(name)
  if parts[1] then
    parts[#parts + 1] = see_also(found, function(topic) return is_mentioning[topic.name] end)
  else
    parts[1] = value ~= nil and describe_value(value, name) or nil
    parts[#parts + 1] = found[1] and describe_subject(name, found)
  end
  if parts[1] then return table.concat(parts, "\n\n") end
  local near = nearest_name(name)
  return ("No help on %s; %s"):format(check.show(name),
    near and ("did you mean ?%s"):format(near) or "help() lists the topics.")
end

local function describe_name(text)
  local name = (source.translate(text, "=help") or text):match("^%s*(.-)%s*$")
  local bare = name:match("^[^({]+") or name -- as in ?p:solve{}
  if bare == "" then return overview() end
  local topic = catalog.named(name) or catalog.named(bare) or method_at(bare)
  if not topic then return describe_word(bare) end
  -- An alias, such as csv, is a subject that other topics may share.
  local is_alias = topic.name ~= bare and bare:find("^%w+$")
  local others = see_also(is_alias and search(bare) or with_member(bare), function(other)
    return other.name == topic.name
  end)
  return table.concat({ page(topic), others }, "\n\n")
end

--- The text that help(...) prints.
---@param ... any nothing, a name, or any value
---@return string
function help.text(...)
  local thing = ...
  if select("#", ...) == 0 then return overview() end
  if type(thing) == "string" then return describe_name(thing:sub(1, LONGEST_NAME)) end
  if thing == nil then return 'That is nil. Give the name in quotes, as in help("solve").' end
  return describe_value(thing, "That")
end

--- The global `help`.
---@param ... any
function help.show(...) pager.show(help.text(...)) end

return help
