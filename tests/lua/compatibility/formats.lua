-- The files of release 0.1.0, which its binary wrote into release/. Never regenerate them.
local readers = require "support.readers"
local shell = require "support.shell"
local terminal = require "support.terminal"

local function released(name)
  local file <close> = assert(io.open("tests/lua/compatibility/release/" .. name, "rb"))
  return file:read("a")
end

-- The adaptive results are good to 1e-10, and their derivatives to a few digits less.
local TOLERANCE = 1e-7

-- What the solver chooses, and prose, may change; the field and its type may not.
local MAY_CHANGE = { n = true, degree = true, estimate = true, notes = true }

local function expect_same(got, want, place)
  assert(type(got) == type(want), ("%s is a %s, not a %s"):format(place, type(got), type(want)))
  if type(want) == "table" then
    assert(#got == #want, ("%s has %d entries, not %d"):format(place, #got, #want))
    for key, value in pairs(want) do expect_same(got[key], value, place .. "." .. key) end
  elseif tonumber(want) then
    local gap = abs(assert(tonumber(got), place) - tonumber(want))
    assert(gap <= TOLERANCE, ("%s is %s, not %s"):format(place, got, want))
  else
    assert(got == want, ("%s is %s, not %s"):format(place, got, want))
  end
end

for _, case in ipairs(require "support.saved_results") do
  local name, result, options = table.unpack(case)

  test(name .. ".csv has the release's columns and cells", function()
    local rows, header = readers.csv(shell.saved(result, name .. ".csv", options))
    local released_rows, released_header = readers.csv(released(name .. ".csv"))
    expect.equal(header, released_header)
    expect_same(rows, released_rows, name)
  end)

  test(name .. ".json has every field of version 1", function()
    local got = readers.json(shell.saved(result, name .. ".json", options))
    local want = readers.json(released(name .. ".json"))
    expect.equal(got.version, 1)
    for key, value in pairs(want) do
      if MAY_CHANGE[key] then
        expect.equal({ key, type(got[key]) }, { key, type(value) })
      else
        expect_same(got[key], value, key)
      end
    end
  end)
end

test("a history file of the release opens whole, and is only added to", function()
  local PATH, bytes = ".local/state/ife/history", released("prompt_history")
  local t <close> = terminal.prompt { [PATH] = bytes }
  local entries = { -- newest first, each with its output
    { "ife> 6 * 7", "42" },
    { "ife> #'a\\nb' .. [[\\]]", "3\\" },
    { "ife> for i = 1, 2 do", "  print(i * 111)", "end", "111", "222" },
    { "ife> β = {1, 5}; return #β", "2" },
  }
  for k, lines in ipairs(entries) do
    t:press("M-<") -- the oldest entry
    for _ = 1, #entries - k do t:press("Down") end
    t:press("Enter")
    t:wait_for_line(table.concat(lines, "\n"), "ife>")
  end
  expect.equal(t.folder:read(PATH):sub(1, #bytes), bytes)
end)
