-- The help is complete and true, and docs/reference.md is its text.
local catalog = require "ife.help.catalog"
local fields = require "ife.base.fields"
local help = require "ife.help"
local inspect = require "ife.base.inspect"
local shell = require "support.shell"

test("docs/reference.md is current", function()
  local file <close> = assert(io.open("docs/reference.md"))
  assert(file:read("a") == require("ife.help.reference").markdown(), "run scripts/reference")
end)

for _, topic in ipairs(catalog.topics) do
  test("the example of " .. topic.name .. " runs, with no warning", function()
    local run = shell.run("ife --test -i", (topic.setup or "") .. topic.example)
    if run.err:find("built without Cairo") then return assert(not shell.has("cairo")) end
    expect.equal({ run.err, run.status }, { "", 0 })
    shell.lacks(run.out, "not ok")
  end)
end

local function expect_topic(name)
  assert(catalog.named(name), "no help topic for " .. name)
end

test("every public function has a topic", function()
  for name in pairs(ife) do expect_topic("ife." .. name) end
  for name in pairs(expect) do expect_topic("expect." .. name) end
  for name in pairs(math) do
    if name ~= "type" then expect_topic(name) end
  end
end)

-- One object of each class, from the example of the class's own topic, less its last line.
local function sample_objects()
  local objects = {}
  for _, topic in ipairs(catalog.select(function(topic) return topic.returns end)) do
    expect_topic(topic.returns)
    local class, variables = catalog.named(topic.returns), {}
    local code = ((class.setup or "") .. class.example):gsub("[^\n]*$", "")
    assert(load(code, "=example", "t", setmetatable(variables, { __index = _G })))()
    for _, value in pairs(variables) do
      if inspect.class(value) == class.name then objects[class] = value end
    end
    assert(objects[class], "the example must keep a " .. class.name .. " in a variable")
  end
  return objects
end

local function has_term(topic, name)
  for _, term in ipairs(topic.terms or {}) do
    if term[1] == name then return true end
  end
end

test("every method and field is described, and every method described exists", function()
  for class, object in pairs(sample_objects()) do
    local members = inspect.fields(object)
    for name in pairs(members) do
      local described = catalog.method(class.name, name) or has_term(class, name)
        or catalog.option(class.name, name) or name:find("^__")
      assert(described, ("no help for %s of a %s"):format(name, class.name))
    end
    for _, name in ipairs(catalog.members(class.name)) do
      assert(members[name], ("a %s has no method %s"):format(class.name, name))
    end
  end
end)

test("the options described are exactly those accepted", function()
  for takes, names in pairs(fields.options) do
    for _, name in ipairs(names) do
      assert(catalog.option(takes, name), ("no help for %s of %s"):format(name, takes))
    end
  end
  for _, topic in ipairs(catalog.select(function(topic) return topic.options end)) do
    expect.equal({ topic.name, #topic.options }, { topic.name, #fields.options[topic.takes] })
  end
end)

test("every word that an argument may be is in the reference", function()
  local reference = require("ife.help.reference").markdown()
  for _, words in pairs(fields.choices) do
    for _, word in ipairs(words) do shell.contains(reference, '"' .. word .. '"') end
  end
end)

test("every ?name in the help leads to a topic", function()
  for name in require("ife.help.reference").markdown():gmatch("`%?([^`]+)`") do
    if name ~= "name" then expect_topic(name) end
  end
end)

test("every page fits 80 columns", function()
  local pages = { help.text() }
  for i, topic in ipairs(catalog.topics) do pages[i + 1] = help.text(topic.name) end
  for line in table.concat(pages, "\n"):gmatch("[^\n]+") do assert(utf8.len(line) <= 80, line) end
end)

test("no two topics have one name", function()
  for _, topic in ipairs(catalog.topics) do
    assert(catalog.named(topic.name) == topic, topic.name)
  end
end)

test("a page has the signature, the options, their defaults and an example", function()
  local page = help.text("p:solve")
  for _, part in ipairs { "p:solve{n = 8", "degree", "Default: 2 ", "Example\n  p = " } do
    shell.contains(page, part)
  end
end)

test("a topic is found by any of its names, and by its value", function()
  local u = ife.problem { f = 1 }:solve { n = 2 }
  rawset(_G, "mine", u)
  for _, thing in ipairs { "mine:flux", "mine.flux", "other:flux", "u:flux(x)", u.flux } do
    shell.contains(help.text(thing), "u:flux(x, side)")
  end
  shell.contains(help.text("solution"), help.text(u))
  expect.equal(help.text("mine"), help.text(u))
  expect.equal(help.text(ife.basis), help.text("ife.basis"))
  expect.equal(help.text(sinh), help.text("math"))
  shell.contains(help.text("plot"), "s:plot")
  shell.contains(help.text("flux"), "u:flux")
  shell.contains(help.text("flux"), "h:flux")
  shell.contains(help.text("β"), "the diffusion coefficient")
  shell.contains(help.text("enriched"), "In ?p:solve")
end)

test("anything else gets a pointer", function()
  shell.contains(help.text("slove"), "did you mean ?solve")
  shell.contains(help.text(nil), "in quotes")
  shell.contains(help.text(string.rep), "?lua")
  shell.contains(help.text(function() end), "your own function, from tests/lua/help/topics.lua")
end)
