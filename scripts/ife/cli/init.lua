-- The command line: what to run, in what order, and the exit status.
local check = require "ife.base.check"
local counted = require("ife.base.arguments").counted
local source = require "ife.source"
local system = require "ife.system"

local cli = {}

---@class ife.Host
---@field version string
---@field features string the names of those that were built in
---@field guard fun(work: function, describe: function): "ok"|"error"|"interrupted", any
---@field editor ife.Editor
---@field output_as_comments fun(on: boolean) whether lines of standard output start with "# "

-- The host turns 130 into death by SIGINT.
local STATUS = { ok = 0, error = 1, usage = 2, interrupted = 130 }

local USAGE = [=[
usage: ife [options] [script [args]]
       ife --test FILE...
       ife --demo [NAME]

Solves 1-D interface problems with immersed finite elements. With nothing to
run, it opens a prompt, or reads a script from standard input if that is not
a terminal.

  -e CODE        run CODE; may be repeated
  -i             open the prompt after running the rest
  -              read the script from standard input
  --             end the options
  --test         run the tests in the files, and report in TAP
  --demo [NAME]  list the guided lessons, or play one
  --color=WHEN   auto (the default), always or never
  --help         show this text
  --version      show the version, and the optional features

Exit status: 0; 1 for an error; 2 for wrong usage; 130 if interrupted.
]=]

local FEATURES = {
  { "cairo", "figures as SVG, PDF and PNG" }, { "openmp", "all cores" },
  { "quad", 'precision = "quad"' }, { "vector_math", "SIMD sin, exp and so on" },
}

local function version_text(host)
  local lines = { ("ife %s (%s)\n"):format(host.version, _VERSION) }
  for i, feature in ipairs(FEATURES) do
    local presence = host.features:find(feature[1], 1, true) and "with" or "without"
    lines[i + 1] = ("%-20s %s\n"):format(presence .. " " .. feature[1], feature[2])
  end
  return table.concat(lines) .. "The sources are MIT; with GNU Readline, this program is GPL-3.\n"
end

local FLAGS = {
  ["-i"] = "interactive", ["--test"] = "test", ["--demo"] = "demo", ["--help"] = "help",
  ["-h"] = "help", ["--version"] = "version", ["-v"] = "version",
}
local LONG_OPTIONS = { "--test", "--demo", "--color", "--help", "--version" }
local COLOR_MODES = { auto = true, always = true, never = true }

-- Reads the option at words[at] into the plan. Returns how many words it took, or nil and why not.
local function read_option(plan, words, at)
  local word = words[at]
  if FLAGS[word] then
    plan[FLAGS[word]] = true
  elseif word:sub(1, 2) == "-e" then
    local code = #word > 2 and word:sub(3) or words[at + 1]
    if not code then return nil, "-e needs code to run, as in -e 'print(pi)'" end
    table.insert(plan.chunks, code)
    return #word > 2 and 1 or 2
  elseif word == "--color" or word:find("^%-%-color=") then
    plan.color = word:match("=(.*)")
    if not COLOR_MODES[plan.color] then return nil, "write --color=auto, always or never" end
  else
    local near = check.nearest(word:match("^[^=]*"), LONG_OPTIONS)
    return nil, "unknown option " .. word .. (near and "; did you mean " .. near .. "?" or "")
  end
  return 1
end

local function check_modes(plan)
  if plan.help or plan.version then return plan end
  if plan.test and plan.demo then return nil, "--test and --demo do not go together" end
  if plan.test and not (plan.names[1] or plan.interactive) then
    return nil, "--test needs at least one file"
  end
  if plan.demo and #plan.names > 1 then return nil, "--demo takes one lesson's name" end
  local lesson = plan.demo and plan.names[1]
  if not lesson then return plan end
  local known, problem = pcall(require("ife.prompt.demo").find, lesson)
  if known then return plan end
  return nil, problem
end

-- Options end at the script, whose own they then are; they may follow tests' and lessons' names.
local function read_plan(words)
  local plan, at, options_ended = { chunks = {}, names = {} }, 1, false
  while words[at] and not plan.script do
    local word, taken = words[at], 1
    if word == "--" and not options_ended then
      options_ended = true
    elseif word:find("^%-.") and not options_ended then
      local problem
      taken, problem = read_option(plan, words, at)
      if not taken then return nil, problem end
    elseif plan.test or plan.demo then
      table.insert(plan.names, word)
    else
      plan.script, plan.from_input = at, word == "-" and not options_ended
    end
    at = at + taken
  end
  return check_modes(plan)
end

-- These load when first used, which most scripts never do.
local function install_globals(plan)
  function _G.help(...) require("ife.help").show(...) end
  _G.demo = counted("demo", function(name) require("ife.prompt.demo").demo(name) end)
  if plan.test then
    _G.test, _G.expect = counted("test", require("ife.cli.testing").test), require "ife.cli.expect"
  end
end

local function describe(problem) return require("ife.prompt.error_report").describe(problem) end

local function call(arguments, chunk, problem)
  if not chunk then error(problem, 0) end
  chunk(table.unpack(arguments))
end

local function run_all(plan, words)
  for _, code in ipairs(plan.chunks) do call({}, source.load_script(code, "=(command line)")) end
  if plan.demo then require("ife.prompt.demo").demo(plan.names[1]) end
  if plan.script or plan.from_input then
    local path = not plan.from_input and words[plan.script] or nil
    call(plan.script and _G.arg or {}, source.loadfile(path))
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
  local plan, problem = read_plan(words)
  if not plan then
    io.stderr:write("ife: ", problem, "\nTry 'ife --help'.\n")
    return STATUS.usage
  elseif plan.help or plan.version then
    io.stdout:write(plan.help and USAGE or version_text(host))
    return STATUS.ok
  end
  if plan.color then require("ife.base.style").mode = plan.color end
  _G.arg = table.move(words, 0, #words, -(plan.script or 0), {})
  fill_in_defaults(plan)
  install_globals(plan)
  source.install()
  count_repeats_at_ends(host)
  return run(host, plan, words)
end

return cli
