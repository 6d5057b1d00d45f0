-- p:solve and p:interpolate.
local check = require "ife.base.check"
local doubts = require "ife.solvers.steady.diagnostics"
local fault = require "ife.messages.failures"
local fields = require "ife.base.fields"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local solution = require "ife.results.solution"

local steady = {}

--- Solves without announcing anything.
---@param current ife.Model
---@param chosen ife.Mesh
---@param tol number? for a mesh that is left open
---@return ife.Solution
---@return ife.Doubts
function steady.compute(current, chosen, tol)
  local spec, engine, list = current.spec, current.native, {}
  model.need_data(current)
  if chosen.method == "fem" then model.need_continuous(current) end
  local native, report = fault.call(spec, tol and engine.adapt or engine.solve, engine,
    tol and { tol = tol, degree = chosen.degree } or chosen)
  if spec.exact then doubts.about_data(list, current) end
  doubts.about_coefficients(list, current, report)
  local ill_conditioned = doubts.about_conditioning(list, spec, report)
  if tol then
    report.estimate = math.max(report.estimate, report.worst_fit and report.worst_fit.value or 0)
    doubts.about_tolerance(list, tol, report, current.precision)
  else
    if not ill_conditioned then doubts.about_mesh(list, current, native, report) end
    if chosen.method == "ife" and chosen.degree > 1 then
      doubts.about_flux(list, current, native, report)
    end
  end
  return solution.new(current, native, report, chosen.method), list
end

--- p:solve{...}
---@param spec table
---@param options table?
---@return ife.Solution
function steady.solve(spec, options)
  options = check.options("solve", options, fields.options.solve)
  local chosen = mesh.read(spec.edges, options, "ife")
  local tol = mesh.read_tolerance(options, chosen)
  local u, list = steady.compute(model.read(spec, model.precision(options.precision)), chosen, tol)
  u.warnings = doubts.announce(list)
  return u
end

--- p:interpolate{...}
---@param spec table
---@param options table?
---@return ife.Solution
function steady.interpolate(spec, options)
  options = check.options("interpolate", options, fields.options.interpolate)
  local chosen, list = mesh.read(spec.edges, options, "ife"), {}
  if not spec.exact then
    check.fail("interpolate needs the true solution; give the problem an `exact`")
  end
  if not (chosen.n or chosen.nodes) then check.fail("interpolate needs a mesh; give n or nodes") end
  local current = model.read(spec, model.precision(options.precision))
  model.need_derivative(current, "interpolate")
  if chosen.method == "fem" then model.need_continuous(current) end
  local native, report = fault.call(spec, current.native.interpolate, current.native, chosen)
  doubts.about_data(list, current)
  doubts.about_coefficients(list, current, report)
  local u = solution.new(current, native, report, chosen.method, "Interpolant")
  u.warnings = doubts.announce(list)
  return u
end

return steady
