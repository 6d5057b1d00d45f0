-- Memory stays flat in long loops, and a limit on it gives errors, never an exit.
local shell = require "support.shell"

if not io.open("/proc/self/status") then
  test("memory goes unmeasured only on a system without Linux's /proc and ulimit -v", function()
    shell.lacks(shell.capture("uname"), "Linux")
  end)
  return
end

-- AddressSanitizer holds on to freed memory, and cannot start under a limit on the address space.
local sanitized = os.getenv("ASAN_OPTIONS")

local LOOP = [[
local function peak() return io.open("/proc/self/status"):read("a"):match("VmHWM:%%s*(%%d+)") end
local function run(first, last) for i = first, last do %s end end
local rounds = %d
run(1, rounds // 5)
local before = peak()
run(rounds // 5 + 1, rounds)
print(peak() - before)]]

for _, loop in ipairs {
  { "solves", 100000, [[ife.problem{interfaces = 0.3, beta = {1, i},
    f = function(x) return x + i end}:solve{n = 4}(0.5)]] },
  { "solves of new formulas", 10000, 'ife.problem{exact = "x^2 + " .. i}:solve{n = 2}:errors()' },
  { "failures", 10000, [[local p = ife.problem{c = function() error("no") end}
    assert(not pcall(p.solve, p, {n = 100}))]] },
  { "large solutions", 300, "ife.problem{f = i}:solve{n = 2e4}" },
  { "assemblies", 500, [[local S = ife.problem{c = i, f = 1}:assemble{n = 500}
    S:solution((S.matrix + S.mass):solve(S.load))]] },
  { "spectra and evolutions", 500, [[local p = ife.problem{c = i}
    p:eigs{count = 2, n = 8} p:evolve{initial = "x*(1 - x)", times = {1e-3}, n = 4, tol = 1e-3}]] },
} do
  local what, rounds, body = table.unpack(loop)
  test(("memory stays flat over %d %s"):format(rounds, what), function()
    local run = shell.run("ife -", LOOP:format(body, sanitized and rounds // 20 or rounds))
    expect.equal(run.status, 0)
    -- Under the sanitizer it is the search for leaks at exit that judges.
    if not sanitized then expect.below(tonumber(run.out), 1500) end -- kB
  end)
end

if sanitized then return end

local UNDER_A_LIMIT = [[
local p = ife.problem{interfaces = 0.3, beta = {"1 + x", 2}, f = sin}
local function try(work, ...)
  local worked, problem = pcall(work, ...)
  assert(worked or problem:find("memory"), problem)
  return worked
end
assert(not try(p.solve, p, {n = 1e8, degree = 32}))
assert(not try(p.eigs, p, {n = 1e8}))
assert(not try(p.assemble, p, {n = 1e8}))
assert(not try(p.evolve, p, {n = 1e8, initial = 0, times = {1}}))
-- Threads first start, the stack first grows and fonts first load when there is little room left.
local ballast, figure = {}, ife.plot{sin}
try(function() while true do ballast[#ballast + 1] = ("x"):rep(1 << 18) end end)
for round = 1, 45 do
  for _ = 1, 1 + round // 10 * 4 do ballast[#ballast] = nil end
  collectgarbage()
  try(p.solve, p, {n = 2e4})
  local path = "figure." .. ({"svg", "pdf", "png"})[round % 3 + 1]
  if require("ife.draw").open then try(figure.save, figure, path, {dpi = 30}) end
end
ballast = nil
local n = 1e4
while try(p.solve, p, {n = n, degree = 1}) do n = 4 * n end
ife.problem{c = -40, f = 1}:solve{n = 2, degree = 20} -- by the banded solver
print(ife.problem{f = 2}:solve{n = 2}(0.5))]]

-- Where the libraries have only just been loaded: OpenBLAS needs far more than reference LAPACK.
local function least_megabytes()
  for megabytes = 20, 1000, 10 do
    local run = shell.run(("ulimit -v %d000; timeout 60 ife -e ''"):format(megabytes))
    assert(run.status ~= 124, "it hangs at " .. megabytes)
    if run.status == 0 then return megabytes end
  end
end

test("under ulimit -v, what is too large is refused and the rest still works", function()
  local least = least_megabytes()
  for _, spare in ipairs { 10, 25, 60, 150, 400 } do
    for _, threads in ipairs { "", "OMP_NUM_THREADS=4" } do
      local command = ("ulimit -v %d000; %s timeout 300 ife -"):format(least + spare, threads)
      local run = shell.run(command, UNDER_A_LIMIT)
      expect.equal({ [command] = run }, { [command] = { err = "", status = 0, out = "0.25\n" } })
    end
  end
end)
