-- Every snippet in the README and docs/ runs, and prints what the page shows. A page's `lua` blocks
-- make one script, and its exchanges at the prompt one sitting. tests/lua/help/topics.lua runs the
-- reference's examples.
local links = require "support.links"
local shell = require "support.shell"

local function read(path)
  local file <close> = assert(io.open(path))
  return file:read("a")
end

local function blocks(text, language)
  local found = {}
  for block in text:gmatch("\n```" .. language .. "\n(.-\n)```") do found[#found + 1] = block end
  return table.concat(found)
end

local function lacks_feature(result) return result.err:find("built without") end

local function check_script(script)
  local result = shell.run(script:find("\ntest%(") and "ife --test -" or "ife -", script)
  if not lacks_feature(result) then expect.equal({ result.err, result.status }, { "", 0 }) end
end

local function check_exchange(exchange)
  local typed, shown = {}, {}
  for line in exchange:gmatch("(.-)\n") do
    local entry = line:match("^ife> (.*)") or line:match("^%.%.%.> (.*)")
    table.insert(entry and typed or shown, entry or line)
  end
  local result, position = shell.run("ife -i", table.concat(typed, "\n") .. "\n"), 1
  if not lacks_feature(result) then expect.equal(result.err, "") end
  for _, line in ipairs(shown) do
    position = select(2, ("\n" .. result.out):find("\n" .. line .. "\n", position, true))
    assert(position, ("expected the line %q in:\n%s"):format(line, result.out))
  end
end

local pages = shell.capture("ls README.md docs/*.md docs/guide/*.md")

for path in pages:gmatch("%S+") do
  local text = path == "docs/reference.md" and "" or read(path)
  local script, exchange = blocks(text, "lua"), blocks(text, "text")
  if script ~= "" then test("the scripts of " .. path, function() check_script(script) end) end
  if exchange:find("^ife> ") then
    test("the exchanges of " .. path, function() check_exchange(exchange) end)
  end
end

test("every link leads to a file, and to a heading in it", function() links.check(".") end)
