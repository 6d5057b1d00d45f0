-- Reads the words of the command line into a plan of what to run.
local check = require "ife.base.check"

local options = {}

--- The text of --help.
options.USAGE = [=[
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

--- The text of --version.
---@param host ife.Host
---@return string
function options.version_text(host)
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
  local known, problem = pcall(require("ife.help.lessons").find, lesson)
  if known then return plan end
  return nil, problem
end

--- The plan. Options after a script are the script's own; they may follow tests and lessons.
---@param words string[]
---@return table? plan
---@return string? problem
function options.read(words)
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

return options
