-- The result is the same whatever the environment says of threads, and if none can be created.
local shell = require "support.shell"

-- Its coefficients, its errors and the rescue of an overflowing derivative all run on the threads.
local SCRIPT = [[
local p = ife.problem{interfaces = 0.3, beta = {"2 + x", 5}, exact = "1 / (1 + exp(1000*x))"}
local u = p:solve{n = 2e4, degree = 4}
print(("%a %a %a"):format(u(0.001), u:error("l2"), u:error("gauss")))]]

local function expect_usual(run)
  local alone = shell.run("OMP_NUM_THREADS=1 ife -", SCRIPT)
  expect.equal(alone.status, 0)
  expect.equal(run, alone)
end

test("threads have stacks of their own size", function()
  expect_usual(shell.run("OMP_NUM_THREADS=4 OMP_STACKSIZE=16K ife -", SCRIPT))
  expect_usual(shell.run("ulimit -s 1024; OMP_NUM_THREADS=4 ife -", SCRIPT))
end)

-- LeakSanitizer needs a thread for itself.
if os.getenv("ASAN_OPTIONS") then return end

test("the work goes on when no thread can be created", function()
  -- The limit does not bind root, and another user may not be able to reach the build.
  local is_root = shell.capture("id -u") == "0\n"
  local as_user = is_root and "setpriv --reuid=65534 --regid=65534 --clear-groups" or ""
  local command = "cp %s ife && chmod 755 . ife && OMP_NUM_THREADS=4 %s bash -c %s"
  local limited = shell.quote("ulimit -u 1 && exec ./ife -")
  expect_usual(shell.run(command:format(shell.quote(shell.IFE), as_user, limited), SCRIPT))
end)
