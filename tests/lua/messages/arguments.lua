-- Arguments that a call does not read get a warning.
local shell = require "support.shell"

local function mentions(text, ...)
  for _, part in ipairs { ... } do shell.contains(text, part) end
end

local function warnings_of(result) return table.concat(result.warnings, "\n") end

test("surplus arguments are warned of, and the call goes on as it did", function()
  local p = ife.problem { f = 2 }
  local u = p:solve({ n = 4 }, { degree = 3 })
  mentions(warnings_of(u), "solve takes 1 argument", "ignored argument 2")
  expect.equal(u.degree, 2)
  expect.equal(p:solve({ n = 4 }, nil).warnings, {})
  local result = shell.run("ife -", [[
    local u = ife.problem({f = 2}, {c = 1}):solve()
    print(u:integral(0, 0.5, 1))
    u:points("gauss", "lobatto")
    u(0.5, "+", 3)
    u:basis(1):points("gauss", 2)]])
  expect.close(tonumber(result.out), 1 / 12)
  for line = 1, 5 do assert(result.err:find(":" .. line .. ": [^\n]*ignored argument"), line) end
end)

test("help warns of a second argument, and still tells nil from none", function()
  local result = shell.run("ife -", 'help("p:solve", "p:eigs")')
  mentions(result.out, "p:solve")
  mentions(result.err, "help takes 1 argument", 'ignored argument 2, "p:eigs"')
  mentions(shell.run("ife -", "help(nil)").out, "That is nil")
  expect.equal(shell.run("ife -", 'help() help("p:solve")').err, "")
end)
