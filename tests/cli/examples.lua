-- Every example runs. Each checks its own figures against a closed form, where it has one.
local shell = require "support.shell"

local root = shell.capture("pwd"):gsub("\n$", "")

-- These are about what is warned of, or need quad precision.
local WARNS, NEEDS_QUAD = { kinked_flux = true }, { nodal_order = true }

for name in shell.capture("ls examples"):gmatch("([%w_]+)%.lua") do
  test("example " .. name, function()
    local result = shell.run("ife " .. shell.quote(("%s/examples/%s.lua"):format(root, name)))
    if NEEDS_QUAD[name] and not package.preload["ife.engine_quad"] then
      return shell.contains(result.err, "built without")
    end
    expect.equal({ result.status, WARNS[name] and "" or result.err }, { 0, "" })
    assert(result.out ~= "", "it printed nothing")
  end)
end

test("the six tables are printed with their rates", function()
  local out = shell.run("ife " .. shell.quote(root .. "/examples/paper_tables.lua")).out
  expect.equal({ select(2, out:gsub("Table %d", "")), (select(2, out:gsub("theory", ""))) },
    { 6, 6 })
  shell.contains(out, "8  3.69e-08   6.69e-06   2.98e-07   9.74e-06   2.51e-06   1.32e-04")
end)
