-- Problems: immutable, and the start of every computation.
local check = require "ife.base.check"
local class = require "ife.base.class"
local fields = require "ife.base.fields"
local specification = require "ife.problem.specification"

local problem = {}

local Problem = class.new "problem"

---@class ife.Problem
local methods = Problem.methods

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
  local self = {}
  Problem.private[self] = { spec = specification.read(given), given = copy(given) }
  -- The user reads a second copy, so that changing one of its lists changes nothing.
  return setmetatable(self, {
    __name = Problem.meta.__name, __index = setmetatable(copy(given), { __index = methods }),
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

--- Solves on a given mesh, or to a tolerance.
---@param options table?
---@return ife.Solution
function methods:solve(options)
  return require("ife.solvers.steady").solve(Problem.state(self, "p:solve{n = 8}").spec, options)
end

--- The solution at given times, from initial values at t = 0.
---@param options table
---@return ife.History
function methods:evolve(options)
  return require("ife.solvers.evolve").solve(Problem.state(self, "p:evolve{times = {1}}").spec, options)
end

--- The paper's interpolant of `exact`.
---@param options table
---@return ife.Solution
function methods:interpolate(options)
  local spec = Problem.state(self, "p:interpolate{n = 8}").spec
  return require("ife.solvers.steady").interpolate(spec, options)
end

--- Errors and their rates over several meshes or degrees.
---@param options table?
---@return ife.Study
function methods:study(options)
  return require("ife.solvers.study").new(Problem.state(self, "p:study{n = {8, 16}}").spec, options)
end

--- The lowest eigenvalues, and their modes.
---@param options table?
---@return ife.Spectrum
function methods:eigs(options)
  return require("ife.solvers.eigs").solve(Problem.state(self, "p:eigs{count = 6}").spec, options)
end

return problem
