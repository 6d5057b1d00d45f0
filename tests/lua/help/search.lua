-- Help by subject.
local catalog = require "ife.help.catalog"
local help = require "ife.help"
local search = require "ife.help.search"
local shell = require "support.shell"

local function best(subject) return search(subject)[1].name end

test("a subject is found by its words, their other forms and their synonyms", function()
  expect.equal(best("Dirichlet"), "boundary")
  expect.equal(best("time-dependent"), "p:evolve")
  expect.equal(best("how do I do transient problems"), "p:evolve")
  shell.contains(best("eigenvalues"), "eigs")
  shell.contains(best("integrating"), ":integral")
  shell.contains(help.text("superconvergence"), "demo(3)")
  shell.contains(help.text("excel"), "u:save")
end)

test("a physical quantity leads to its field", function()
  local page = help.text("conductivity")
  shell.contains(page, "the conductivity is called beta")
  shell.contains(page, "\n  ife.problem  ")
  shell.contains(help.text("density"), "capacity = rho * cp")
end)

test("an alias shows its page, and names the other topics on the subject", function()
  local page = help.text("csv")
  shell.contains(page, help.text("ife.read"))
  shell.contains(page:match("See also.*"), "u:save")
  shell.contains(help.text("save"):match("See also.*"), "fig:save")
end)

test("a new topic is found by its text alone", function()
  local count = #catalog.topics
  catalog.topics[count + 1] = { name = "far", summary = "Quagga domains",
    text = "A quagga may reach to infinity, and has no matrices." }
  local found = { best("quaggas"), best("infinite quagga"), best("unbounded quagga"),
    best("stiffness quagga") }
  local narrowed = #search("unbounded quagga")
  catalog.topics[count + 1] = nil
  expect.equal({ found, narrowed }, { { "far", "far", "far", "far" }, 1 })
end)

test("the results of a search fit a screen", function()
  for _, subject in ipairs { "conductivity", "stiffness of it", "number", "heat flux" } do
    local count = 0
    for line in help.text(subject):gmatch("[^\n]*") do
      count = count + 1
      assert(utf8.len(line) < 80 and count < 24, subject)
    end
  end
end)
