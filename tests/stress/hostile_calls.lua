-- Every public function, given what it should never get, works or raises a Lua error.
local shell = require "support.shell"

test("no corrupted call crashes, hangs, gives NaN or slips past the checks", function()
  local folder <close> = shell.folder { ["run.lua"] = 'require "support.hostile_calls"' }
  local run = folder:run("timeout 800 ife --test run.lua 2>/dev/null | tail -n 5")
  local last = folder:run("tail -n 1 calls").out
  local count = last:match("^finished (%d+)") or error("it ended in " .. last .. run.out)
  expect.below(30, tonumber(count))
  expect.equal(folder:read("findings"), "")
end)
