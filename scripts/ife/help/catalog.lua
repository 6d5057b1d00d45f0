-- The help topics, and ways to find one. Each file in help/topics is a chapter: a list of topics
-- with a `title`, an `order` and perhaps a `setup`. Help, the reference and completion read them.
local embedded = require "ife.embedded"
local inspect = require "ife.base.inspect"

local catalog = {}

---@class ife.Topic
---@field name string "ife.basis"; "u:flux" or "u(x)" with `class`; "solution" for a class itself
---@field summary string one line
---@field usage? string[] signatures
---@field text? string paragraphs, with `code` in backquotes
---@field class? string of the objects that have this method: their __name, without "ife."
---@field returns? string the class of the result
---@field takes? string the list in fields.options of its table of options
---@field lists? string likewise, of the tables listed in that one
---@field options? ife.Option[] those of `takes`, unless another topic has them
---@field terms? { title: string, [integer]: string[] } pairs of a word or field and its meaning
---@field words? table<integer, string[]|function> the strings that each argument may be
---@field aliases? string[] other names that lead here
---@field example string typed as at the prompt
---@field setup? string|false code that goes before the example; by default the chapter's

---@class ife.Option
---@field [1] string name
---@field [2] string default
---@field [3] string meaning
---@field takes? string the list in fields.options of its value, if that is a table of options
---@field lists? string likewise, of the tables listed in its value
---@field words? string[] the strings that it may be, if not those in fields.choices

---@type { title: string, order: number, setup: string?, [integer]: ife.Topic }[]
catalog.chapters = {}
for i, path in ipairs(embedded.list("ife/help/topics/")) do
  catalog.chapters[i] = require((path:gsub("%.lua$", ""):gsub("/", ".")))
end
table.sort(catalog.chapters, function(a, b)
  if a.order ~= b.order then return a.order < b.order end
  return a.title < b.title
end)

---@type ife.Topic[]
catalog.topics = {}
local by_name = {}
for _, chapter in ipairs(catalog.chapters) do
  for _, topic in ipairs(chapter) do
    if topic.setup == nil then topic.setup = chapter.setup end
    topic.member = topic.name:match("[.:]([%w_]+)$") or topic.class and ""
    catalog.topics[#catalog.topics + 1], by_name[topic.name] = topic, topic
    for _, alias in ipairs(topic.aliases or {}) do by_name[alias] = by_name[alias] or topic end
  end
end

--- The topic with this name or alias.
---@param name string
---@return ife.Topic?
function catalog.named(name) return by_name[name] end

--- The topics that pass a test, in the manual's order.
---@param passes fun(topic: ife.Topic): any
---@return ife.Topic[]
function catalog.select(passes)
  local found = {}
  for _, topic in ipairs(catalog.topics) do
    if passes(topic) then found[#found + 1] = topic end
  end
  return found
end

--- The topic of a method. With no class, the first class that has one of that name.
---@param class? string
---@param member string "" for calling the object itself
---@return ife.Topic?
function catalog.method(class, member)
  return catalog.select(function(topic)
    return topic.class and topic.member == member and (topic.class == class or not class)
  end)[1]
end

--- The names of a class's methods, or with no class those of all methods and all of `ife`.
---@param class? string
---@return string[]
function catalog.members(class)
  local names = {}
  for _, topic in ipairs(catalog.topics) do
    local wanted = topic.member ~= "" and (topic.class == class or not class)
    if wanted then names[#names + 1] = topic.member end
  end
  return names
end

--- The description of an option of a list in fields.options.
---@param takes? string
---@param name string
---@return ife.Option?
function catalog.option(takes, name)
  for _, topic in ipairs(catalog.topics) do
    for _, option in ipairs(topic.takes == takes and topic.options or {}) do
      if option[1] == name then return option end
    end
  end
end

--- Every name that help knows, in no order and perhaps twice.
---@return string[]
function catalog.names()
  local names = catalog.members()
  for name in pairs(by_name) do names[#names + 1] = name end
  for _, topic in ipairs(catalog.topics) do
    for _, option in ipairs(topic.options or {}) do names[#names + 1] = option[1] end
  end
  return names
end

-- A method is known by the objects that have it, so look at those in the user's variables.
local function about_method(method)
  for _, object in next, _G do
    local class = inspect.class(object)
    for name, field in pairs(class and inspect.fields(object) or {}) do
      if rawequal(field, method) then return catalog.method(class, name) end
    end
  end
end

--- The topic of one of our objects, functions or tables.
---@param value any
---@return ife.Topic?
function catalog.about(value)
  if inspect.class(value) then return by_name[inspect.class(value)] end
  if type(value) ~= "function" and type(value) ~= "table" then return nil end
  for _, topic in ipairs(catalog.topics) do
    for _, name in ipairs { topic.name, table.unpack(topic.aliases or {}) } do
      if name ~= "ans" and rawequal(inspect.global(name), value) then return topic end
    end
  end
  return about_method(value)
end

return catalog
