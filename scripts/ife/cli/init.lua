-- The command line: what to run, in what order, and the exit status.
local counted = require("ife.base.arguments").counted
local last_statement = require "ife.cli.last_statement"
local options = require "ife.cli.options"
local source = require "ife.source"
local system = require "ife.system"

local cli = {}

---@class ife.Host
---@field version string
---@field features string the names of those that were built in
---@field guard fun(work: function, describe: function): "ok"|"error"|"interrupted", any
---@field output_as_comments fun(on: boolean) whether lines of standard output start with "# "

-- The host turns 130 into death by SIGINT.
local STATUS = { ok = 0, error = 1, usage = 2, interrupted = 130 }

local COMMAND_LINE = "=(command line)"

-- These load when first used, which most scripts never do.
local function install_globals(plan)
  _G.help = counted("help", function(...) require("ife.help").show(...) end, false, 1)
  _G.demo = counted("demo", function(name) require("ife.prompt.demo")(name) end)
  function _G.ife.display(...) print(require("ife.prompt.pretty").values(...)) end
  if plan.test then
    _G.test = counted("test", require("ife.cli.testing").test)
    _G.expect = require "ife.cli.expect"
  end
end

local function describe(problem) return require("ife.prompt.error_report").describe(problem) end

local function call(chunkname, arguments, chunk, problem, code)
  if not chunk then error(code and last_statement.explain(problem, code) or problem, 0) end
  last_statement.watched(chunk, code, chunkname)(table.unpack(arguments))
end

-- A script that is saved from the prompt must start with whatever ran before the prompt opened.
local function run_all(plan, words)
  local transcript = plan.interactive and require "ife.prompt.transcript"
  if transcript then transcript.seed() end
  for _, code in ipairs(plan.chunks) do
    call(COMMAND_LINE, {}, source.load_script(code, COMMAND_LINE))
    if transcript then transcript.add_chunk(code) end
  end
  if plan.demo then require("ife.prompt.demo")(plan.names[1]) end
  if plan.script or plan.from_input then
    local path = not plan.from_input and words[plan.script] or nil
    call(source.chunkname(path), plan.script and _G.arg or {}, source.loadfile(path))
    if transcript and path then transcript.add_script(table.unpack(words, plan.script)) end
  end
end

local function run(host, plan, words)
  local testing = plan.test and plan.names[1] and require "ife.cli.testing"
  if testing then testing.begin(host) end
  local outcome, failure = host.guard(function() run_all(plan, words) end, describe)
  if outcome ~= "ok" then require("ife.prompt.error_report").write("ife", outcome, failure) end
  if outcome == "ok" and testing then outcome = testing.run(host, plan.names) end
  -- On a terminal, the prompt is the place to look into a script that failed.
  if plan.interactive and (outcome == "ok" or system.is_terminal(io.stdin)) then
    if testing then testing.leave() end
    outcome = require("ife.prompt").run(host, plan.banner)
  end
  return STATUS[outcome]
end

local function fill_in_defaults(plan)
  local at_terminal = system.is_terminal(io.stdin)
  if not (plan.script or plan.test or plan.demo or plan.interactive or plan.chunks[1]) then
    plan.interactive, plan.from_input = at_terminal, not at_terminal
  end
  plan.banner = not (plan.script or plan.demo or plan.chunks[1])
  -- A lesson leaves its variables to play with.
  if plan.demo and plan.names[1] and at_terminal and system.is_terminal(io.stdout) then
    plan.interactive = true
  end
end

-- Repeats of a warning are counted when the script, the test file or the entry ends.
local function count_repeats_at_ends(host)
  local guard, exit = host.guard, os.exit
  local function count()
    local warning = package.loaded["ife.base.warning"]
    if warning then pcall(warning.count_repeats) end
  end
  function host.guard(work, describe_failure)
    local outcome, failure = guard(work, describe_failure)
    count()
    return outcome, failure
  end
  function os.exit(...) -- luacheck: ignore 122
    count()
    return exit(...)
  end
end

--- Does what the command line asks.
---@param host ife.Host
---@param words string[] with the program's name at 0
---@return integer status
function cli.main(host, words)
  local plan, problem = options.read(words)
  if not plan then
    io.stderr:write("ife: ", problem, "\nTry 'ife --help'.\n")
    return STATUS.usage
  elseif plan.help or plan.version then
    io.stdout:write(plan.help and options.USAGE or options.version_text(host))
    return STATUS.ok
  end
  if plan.color then require("ife.base.style").mode = plan.color end
  _G.arg = table.move(words, 0, #words, -(plan.script or 0), {})
  fill_in_defaults(plan)
  install_globals(plan)
  source.install()
  for name, value in pairs(_G) do _ENV[name] = value end -- as prompt/variables.lua needs
  count_repeats_at_ends(host)
  return run(host, plan, words)
end

return cli
