-- p:eigs: the lowest eigenvalues of -(beta u')' + gamma u' + c u = lambda capacity u.
local check = require "ife.base.check"
local data_checks = require "ife.solvers.data_checks"
local diagnostics = require "ife.solvers.eigs.diagnostics"
local failures = require "ife.messages.failures"
local fields = require "ife.base.fields"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local solution = require "ife.results.solution"
local spectrum = require "ife.results.spectrum"
local warning_list = require "ife.messages.warning_list"

local eigs = {}

local DEFAULT_COUNT, MOST_COUNT = 6, 10000

--- p:eigs{...}
---@param spec table
---@param options table?
---@return ife.Spectrum
function eigs.solve(spec, options)
  options = check.options("eigs", options, fields.options.eigs)
  model.need_linear(spec, "eigs", 'linearise it about a solution u first, as in c = -exp(u) for '
    .. 'f = "exp(u)"')
  local count = DEFAULT_COUNT
  if options.count ~= nil then count = check.integer("count", options.count, 1, MOST_COUNT) end
  local request = mesh.read(spec.edges, options, "enriched")
  request.count, request.tol = count, mesh.read_tolerance(options, request)
  local traced, warnings = model.read_homogeneous(spec), warning_list.new()
  if request.method == "fem" then model.need_continuous(traced) end
  local natives, report = failures.call(spec, traced.native.eigs, traced.native, request)
  data_checks.coefficients(warnings, traced, report)
  if request.tol then
    local _, largest = diagnostics.worst(report.errors)
    report.estimate = math.max(largest, report.worst_fit and report.worst_fit.value or 0)
    diagnostics.tolerance(warnings, request.tol, report)
  else
    diagnostics.mesh(warnings, traced, report)
  end
  local modes, texts = {}, warnings:announce()
  -- The estimate is the eigenvalues', not the modes'.
  local shape = { n = report.n, degree = report.degree, unknowns = report.unknowns }
  for k, native in ipairs(natives) do
    modes[k] = solution.new(traced, native, shape, request.method, ("Mode %d"):format(k))
    table.move(texts, 1, #texts, 1, modes[k].warnings)
  end
  return spectrum.new(report, modes, texts)
end

return eigs
