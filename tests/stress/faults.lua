-- Failed allocations and interrupts, wherever they strike, leave the prompt usable. The binary is
-- ife with faults.c linked in.
local shell = require "support.shell"

if not io.open(os.getenv("IFE_BUILD") .. "/tests/stress/faulty_ife") then
  test("faults are left out only where the linker has no --wrap", function()
    shell.lacks(shell.capture("uname"), "Linux")
  end)
  return
end

-- The prompt with Readline, though its input is a pipe.
local PROMPT = "IFE_HISTORY= INPUTRC=/dev/null timeout 800 "
  .. shell.quote(os.getenv("IFE_BUILD") .. "/tests/stress/faulty_ife")
  .. [[ --color=never --test -i -e 'require("ife.system").is_terminal = function(file)
    return file == io.stdin or file == io.stderr end']]

-- Lua collects garbage and tries again, so it takes two failures in a row for one to count.
local KINDS = {
  { "Lua memory", lengths = { 2, 2, 4, 12 }, points = 25 },
  { "native memory", lengths = { 1, 2, 1000000 }, points = 100 },
  { "interrupt in Lua", lengths = { 1 }, points = 12 },
  { "interrupt in C", lengths = { 1 }, points = 25 },
}

for _, kind in ipairs(KINDS) do
  test(kind[1] .. ", throughout every public function", function()
    local folder <close> = shell.folder()
    local setup = ('step = require("support.fault_sweep")(%q, {%s}, %d)')
      :format(kind[1], table.concat(kind.lengths, ", "), kind.points)
    local run = folder:run(("yes 'step()' | %s -e %s >/dev/null 2>&1")
      :format(PROMPT, shell.quote(setup)))
    expect.equal(folder:read("findings"), "")
    expect.equal({ folder:run("tail -n 1 calls").out, run.status }, { "finished\n", 0 })
    expect.below(100, tonumber(folder:run("grep -c failed outcomes").out))
  end)
end

-- Modules load, and tables of quadrature rules fill, when they are first used.
local FIRST_USE = [[p = ife.problem{interfaces = 0.3, beta = {1, 5}, f = "sin(x)"}; ]]
  .. [[u = p:solve(); u:save("u.csv"); help("solve"); print(u, u:plot(), p:study{n = {2, 4}})]]

local function session(kind, first, length)
  local folder <close> = shell.folder()
  local lines = "faults.arm(%q, %d, %d); %s\nprint('chances', faults.chances())\n%s\n"
  local run = folder:run(PROMPT, lines:format(kind, first, length, FIRST_USE, FIRST_USE))
  local chances, afterwards = run.out:match("chances\t(%d+)\n(.*)")
  assert(chances and run.status == 0, ("after %s at chance %d:\n%s"):format(kind, first, run.err))
  return afterwards, tonumber(chances)
end

for _, kind in ipairs(KINDS) do
  test(kind[1] .. ", in a new session", function()
    local want, chances = session(kind[1], 0, 0)
    shell.contains(want, "Errors of method")
    math.randomseed(1)
    for _ = 1, 20 * (tonumber(os.getenv("IFE_TEST_EFFORT")) or 1) do
      local first = math.random(chances)
      local got = session(kind[1], first, kind.lengths[math.random(#kind.lengths)])
      expect.equal({ first, got }, { first, want })
    end
  end)
end
