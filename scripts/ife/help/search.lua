-- Finds the topics and lessons that speak of a subject, by the words of their text.
local catalog = require "ife.help.catalog"
local lessons = require "ife.help.lessons"
local synonyms = require "ife.base.synonyms"

-- What a word counts for in each part of a topic. `labels` are the names of options and fields.
local WEIGHTS = { name = 8, summary = 4, labels = 4, body = 1 }
local SYNONYM_WEIGHT = 0.25 -- Only in a name does a synonym outweigh the word itself.

local ENDINGS = { "ing", "ies", "es", "ed", "s", "e", "y" }
local SHORTEST_STEM = 4 -- letters; a shorter word must match whole
local FILLERS = " a an and do for how i in is my of on or the to what with "

-- "infinite" must find "infinity", and "layers" must find "layer".
local function pattern_of(word)
  for _, ending in ipairs(ENDINGS) do
    if word:sub(-#ending) == ending and #word - #ending >= SHORTEST_STEM then
      return "%f[%w]" .. word:sub(1, -#ending - 1)
    end
  end
  return "%f[%w]" .. word .. (#word < SHORTEST_STEM and "s?%f[%W]" or "")
end

-- Examples are left out, since most of their words are set-up.
local function document_of(topic)
  local body, labels = { topic.text or "", table.unpack(topic.usage or {}) }, {}
  for _, rows in ipairs { topic.terms or {}, topic.options or {} } do
    for _, row in ipairs(rows) do
      labels[#labels + 1], body[#body + 1] = row[1], table.concat(row, " ", 2)
    end
  end
  return { name = topic.name, summary = topic.summary, body = table.concat(body, " "),
    labels = table.concat(labels, " ") .. " " .. table.concat(topic.aliases or {}, " ") }
end

local function documents()
  local list = {}
  for i, topic in ipairs(catalog.topics) do list[i] = document_of(topic) end
  for i, lesson in ipairs(lessons.list()) do
    list[#list + 1] = { name = ("demo(%d)"):format(i), summary = "Lesson: " .. lesson.title,
      labels = "", body = lesson.text:gsub("\n[^-\n][^\n]*", "") }
  end
  return list
end

-- Repeats count for less and less, so that a long topic does not win by its length.
local function score_of(document, word)
  local score, pattern = 0, pattern_of(word)
  for part, weight in pairs(WEIGHTS) do
    local _, count = document[part]:lower():gsub(pattern, "")
    score = score + (count > 0 and weight * (1 + math.log(count) / 2) or 0)
  end
  return score
end

-- How many of the words a document has, themselves or by a synonym, and its score for them.
local function match(document, words)
  local count, total = 0, 0
  for _, word in ipairs(words) do
    local score = score_of(document, word.text)
    for _, other in ipairs(word.synonyms) do
      score = math.max(score, SYNONYM_WEIGHT * score_of(document, other))
    end
    count, total = count + (score > 0 and 1 or 0), total + score
  end
  return count, total
end

local function words_of(subject)
  local words = {}
  for text in subject:lower():gmatch("%w+") do
    if not FILLERS:find(" " .. text .. " ", 1, true) then
      words[#words + 1] = { text = text, synonyms = synonyms.of(text) }
    end
  end
  return words
end

--- The topics and lessons that have the most of the subject's words, best first.
---@param subject string
---@return { name: string, summary: string }[]
return function(subject)
  local words, found, most = words_of(subject), {}, 1
  for order, document in ipairs(documents()) do
    local count, score = match(document, words)
    if count > most then found, most = {}, count end
    if count == most then
      found[#found + 1], document.score, document.order = document, score, order
    end
  end
  table.sort(found, function(a, b)
    if a.score ~= b.score then return a.score > b.score end
    return a.order < b.order
  end)
  return found
end
