-- A printed result says what it leaves out.
local shell = require "support.shell"

-- Unit layers with u = x.
local function printed(count)
  local layers = {}
  for k = 1, count do layers[k] = { thickness = 1 } end
  return tostring(ife.problem { layers = layers, left = 0, right = count }:solve())
end

test("a solution lists its interfaces, or counts those that it does not", function()
  for _, count in ipairs { 1, 5, 6, 13, 14, 200 } do
    local text, shown = printed(count), 0
    for x, value in text:gmatch("\n  (%d+) +(%d+)") do
      expect.equal(value, x)
      shown = shown + 1
    end
    local omitted = tonumber(text:match("(%d+) more interfaces") or 0)
    expect.equal({ shown + omitted, omitted > 0 }, { count + 1, count > 13 })
  end
end)

test("a problem counts the interface conditions that it does not list", function()
  local interfaces = {}
  for k = 1, 30 do interfaces[k] = { at = k / 31, resistance = 1 } end
  shell.contains(tostring(ife.problem { interfaces = interfaces }), "18 more with conditions")
end)

test("a problem says that it lists only one of its derived jumps", function()
  local steps = ife.problem { interfaces = { 0.25, 0.5 }, exact = { 0, 1, 3 } }
  shell.contains(tostring(steps), "other interfaces are not listed")
end)
