-- p:solve and p:interpolate: the steady problem -(beta u')' + gamma u' + c u = f.
local check = require "ife.base.check"
local data_checks = require "ife.solvers.data_checks"
local diagnostics = require "ife.solvers.steady.diagnostics"
local failures = require "ife.messages.failures"
local fields = require "ife.base.fields"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local solution = require "ife.results.solution"
local warning_list = require "ife.messages.warning_list"

local steady = {}

--- Solves without announcing anything.
---@param traced ife.Model
---@param request ife.Mesh
---@param tol number? for a mesh that is left open
---@return ife.Solution
---@return ife.WarningList
function steady.compute(traced, request, tol)
  local spec, engine, warnings = traced.spec, traced.native, warning_list.new()
  model.need_data(traced)
  if request.method == "fem" then model.need_continuous(traced) end
  local native, report
  if tol then
    local target = { tol = tol, degree = request.degree }
    native, report = failures.call(spec, engine.adapt, engine, target)
  else
    native, report = failures.call(spec, engine.solve, engine, request)
  end
  if spec.exact then data_checks.against_exact(warnings, traced) end
  data_checks.coefficients(warnings, traced, report)
  local ill_conditioned = diagnostics.conditioning(warnings, spec, report)
  if tol then
    report.estimate = math.max(report.estimate, report.worst_fit and report.worst_fit.value or 0)
    diagnostics.tolerance(warnings, tol, report, traced.precision)
  else
    if not ill_conditioned then diagnostics.mesh(warnings, traced, native, report) end
    if request.method == "ife" and request.degree > 1 then
      diagnostics.flux(warnings, traced, native, report)
    end
  end
  return solution.new(traced, native, report, request.method), warnings
end

--- p:solve{...}
---@param spec table
---@param options table?
---@return ife.Solution
function steady.solve(spec, options)
  options = check.options("solve", options, fields.options.solve)
  local request = mesh.read(spec.edges, options, "ife")
  local tol = mesh.read_tolerance(options, request)
  local traced = model.read(spec, model.precision(options.precision))
  local u, warnings = steady.compute(traced, request, tol)
  u.warnings = warnings:announce()
  return u
end

--- p:interpolate{...}
---@param spec table
---@param options table?
---@return ife.Solution
function steady.interpolate(spec, options)
  options = check.options("interpolate", options, fields.options.interpolate)
  local request, warnings = mesh.read(spec.edges, options, "ife"), warning_list.new()
  if not spec.exact then
    check.fail("interpolate needs the true solution; give the problem an `exact`")
  end
  if not mesh.is_given(request) then check.fail("interpolate needs a mesh; give n or nodes") end
  local traced = model.read(spec, model.precision(options.precision))
  model.need_derivative(traced, "interpolate")
  if request.method == "fem" then model.need_continuous(traced) end
  local native, report = failures.call(spec, traced.native.interpolate, traced.native, request)
  data_checks.against_exact(warnings, traced)
  data_checks.coefficients(warnings, traced, report)
  local u = solution.new(traced, native, report, request.method, "Interpolant")
  u.warnings = warnings:announce()
  return u
end

return steady
