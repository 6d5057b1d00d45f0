-- The prompt's commands. They are not globals, so scripts never see them. Where a command is also
-- valid Lua, a variable of its name comes first; with IPython's % before it, it never is.
local pager = require "ife.help.pager"
local transcript = require "ife.prompt.transcript"
local variables = require "ife.prompt.variables"

local commands = {}

local function list_variables() pager.show(variables.listing()) end

local function save(path) print(transcript.save(path)) end

local COMMANDS = { who = list_variables, whos = list_variables, save = save }

--- The command that a statement spells as in a shell or as a call, if it does.
---@param text string
---@return function? run
---@return string? name
function commands.find(text)
  local name, rest = text:match("^%s*%%?(%a+)([^\n]*)$")
  local command = COMMANDS[name]
  if not command then return nil end
  local inside = (rest:match("^ *%((.*)%);?$") or rest:match("^(.-);?$")):match("^ *(.-) *$")
  local _, quoted = inside:match("^([\"'])([^\"']*)%1$")
  local word = rest:find("^ +[%w_~/.]") and not inside:find("[%s=(]") and inside
  local argument = quoted or word or nil
  if inside ~= "" and not (argument and command == save) then return nil end
  return function() command(argument) end, name
end

return commands
