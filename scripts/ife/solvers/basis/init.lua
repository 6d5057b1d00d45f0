-- ife.basis: the basis of a single element on [-1, 1], from the recurrence for the weight 1/beta.
local basis = require "ife.results.basis"
local check = require "ife.base.check"
local data_checks = require "ife.solvers.data_checks"
local failures = require "ife.messages.failures"
local fields = require "ife.base.fields"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local specification = require "ife.problem.specification"
local warning_list = require "ife.messages.warning_list"

local solver = {}

--- ife.basis{...}
---@param options table?
---@return ife.Basis
function solver.solve(options)
  options = check.options("ife.basis", options, fields.options.basis)
  local spec =
    specification.read { domain = { -1, 1 }, interfaces = options.interfaces, beta = options.beta }
  local request = mesh.read(spec.edges, { n = 1, degree = options.degree }, "ife")
  local traced = model.read(spec, model.precision(options.precision))
  local zero, report = failures.call(spec, traced.native.zero, traced.native, request)
  local warnings = warning_list.new()
  data_checks.coefficients(warnings, traced, report)
  warnings:announce()
  return basis.of_element(spec, zero, 1)
end

return solver
