-- Problems: immutable, and the start of every computation. Their solvers are in ife/methods.lua.
local check = require "ife.base.check"
local class = require "ife.base.class"
local fields = require "ife.base.fields"
local implied = require "ife.problem.implied"
local specification = require "ife.problem.specification"

local problem = {}

local Problem = class.named "problem"

---@class ife.Problem
local methods = Problem.methods

local WITH_METHODS = { __index = Problem.meta.__index }

-- Checked fields nest two deep at most, and have no cycles.
local function copy(value)
  if not check.is_plain(value) then return value end
  local result = {}
  for key, entry in next, value do result[key] = type(entry) == "table" and copy(entry) or entry end
  return result
end

local function refuse_change(_, key)
  check.fail("a problem cannot be changed; make a changed copy with p:with{%s = ...}",
    type(key) == "string" and key or "field")
end

local function summarise(self)
  return require("ife.problem.summary").problem(Problem.state(self, "print(p)").spec)
end

local function list_fields(self) return next, debug.getmetatable(self).__index, nil end

--- The problem capacity u_t - (beta u')' + gamma u' + c u = f.
---@param given table?
---@return ife.Problem
function problem.new(given)
  given = check.options("ife.problem", given, fields.options.problem)
  if given.layers then given = require("ife.problem.layer_table").expand(given) end
  given = implied.without_superseded(given)
  local self, spec = {}, specification.read(given)
  Problem.private[self] = { spec = spec, given = copy(given) }
  -- A name is looked up among the given fields, then the implied ones, and then the methods.
  local others = setmetatable(implied.fields(given, spec), WITH_METHODS)
  -- The user reads a second copy, so that changing one of its lists changes nothing.
  return setmetatable(self, {
    __name = Problem.meta.__name,
    __index = setmetatable(copy(given), { __index = others }),
    __newindex = refuse_change, __tostring = summarise, __pairs = list_fields,
  })
end

--- A copy with some fields changed. A field set to false is left out.
---@param changes table
---@return ife.Problem
function methods:with(changes)
  local given = {}
  for key, value in pairs(Problem.state(self, "p:with{c = 10}").given) do given[key] = value end
  changes = check.options("with", changes, fields.options.problem)
  if changes.layers then given.domain, given.interfaces = nil, nil end
  for key, value in pairs(changes) do given[key] = value or nil end
  return problem.new(given)
end

return problem
