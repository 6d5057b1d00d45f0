-- The list of lessons. A lesson is an ordinary script in examples/ whose first line is
-- "-- Lesson 3: Its title".
local check = require "ife.base.check"
local embedded = require "ife.embedded"

local lessons = {}

---@class ife.Lesson
---@field name string its file's, without the folder and ".lua"
---@field rank integer the number in its first line, which only orders the list
---@field title string
---@field text string after the first line

--- Every lesson, in order.
---@return ife.Lesson[]
function lessons.list()
  local list = {}
  for _, path in ipairs(embedded.list("examples/")) do
    local rank, title, text = embedded.read(path):match("^%-%- Lesson (%d+): ([^\n]*)(.*)")
    if rank then
      local name = path:match("([^/]*)%.lua$")
      list[#list + 1] = { name = name, rank = tonumber(rank), title = title, text = text }
    end
  end
  table.sort(list, function(a, b)
    if a.rank ~= b.rank then return a.rank < b.rank end
    return a.name < b.name
  end)
  return list
end

---@return string[]
function lessons.names()
  local names = {}
  for i, lesson in ipairs(lessons.list()) do names[i] = lesson.name end
  return names
end

--- The lesson with this name, or this number in the list.
---@param name any
---@return ife.Lesson
function lessons.find(name)
  local list, names = lessons.list(), lessons.names()
  local number = (type(name) == "number" or type(name) == "string") and tonumber(name)
  if number then return list[check.integer("the lesson's number", number, 1, #list)] end
  check.choice("the lesson's name", name, names)
  for _, lesson in ipairs(list) do
    if lesson.name == name then return lesson end
  end
end

return lessons
