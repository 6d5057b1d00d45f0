-- Follows the links between Markdown pages.
local shell = require "support.shell"

local links = {}

local function read(path)
  local file <close> = assert(io.open(path))
  return file:read("a")
end

local function has_heading(text, anchor)
  for heading in ("\n" .. text):gmatch("\n#+ ([^\n]+)") do
    if heading:lower():gsub("[^%w %-_]", ""):gsub(" ", "-") == anchor then return true end
  end
end

--- Expects every link in a folder's README.md and docs/ to lead to a file, and to a heading in it.
function links.check(folder)
  local pages, count = shell.capture(("find %s/docs -name '*.md'"):format(shell.quote(folder))), 0
  for path in (folder .. "/README.md\n" .. pages):gmatch("[^\n]+") do
    local prose = read(path):gsub("```.-```", ""):gsub("`.-`", "")
    for file, anchor in prose:gmatch("%]%(([%w_./-]*)#?([%w_-]*)%)") do
      local target = read(file == "" and path or path:gsub("[^/]*$", "") .. file)
      assert(anchor == "" or has_heading(target, anchor), ("%s: %s#%s"):format(path, file, anchor))
      count = count + 1
    end
  end
  expect.below(0, count)
end

return links
