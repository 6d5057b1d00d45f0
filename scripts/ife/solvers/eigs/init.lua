-- p:eigs: its options, and what its result should be warned about.
local check = require "ife.base.check"
local doubts = require "ife.solvers.steady.diagnostics"
local fault = require "ife.messages.failures"
local fields = require "ife.base.fields"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local solution = require "ife.results.solution"
local spectrum = require "ife.results.spectrum"

local eigs = {}

local DEFAULT_COUNT, MOST_COUNT = 6, 10000

-- On a given mesh, relative errors past these are worth a warning.
local COARSE, NOISY = 1e-2, 1e-6

local add = doubts.add

-- The number of the eigenvalue with the largest error, and that error.
local function worst_of(errors)
  local worst = 1
  for k, size in ipairs(errors) do
    if size > errors[worst] then worst = k end
  end
  return worst, errors[worst]
end

local function about_tolerance(list, tol, report)
  if report.unresolved_at then
    add(list, "cramped", "a mode may change faster near x = %s than positions there can be told "
      .. "apart, so the eigenvalues may be far off; lessen the contrast there, or shift that "
      .. "place to x = 0", fault.position(report.unresolved_at))
  end
  if report.estimate <= tol then return end
  local k = worst_of(report.errors)
  add(list, "tolerance", "tol = %g was not reached: eigenvalue %d, %.6g, has a relative error of "
    .. "about %.1e, with n = %d and degrees up to %d. %s", tol, k, report.values[k],
    report.estimate, report.n, report.degree,
    report.estimate < math.max(100 * report.round_off[k], 1e-11)
      and "Round-off is the limit, the more so where a negative c brings an eigenvalue near 0; "
        .. "ask for less"
      or "The problem has more detail than the limit on work allows; ask for less, or give a mesh")
end

-- A mesh can miss a mode altogether, so nothing less than a chosen one can vouch for it. An
-- eigenvalue near 0 is measured against the distance to its neighbour.
local function about_mesh(list, current, report)
  local count, engine = #report.values, current.native
  local modes, better = engine:eigs { count = count + 1, tol = 1e-3 }
  if not modes then
    return add(list, "unchecked", "the eigenvalues could not be checked on a finer mesh, so the "
      .. "higher ones may be far off; lower count, or compare two meshes")
  end
  local values = better.values
  for k, value in ipairs(report.values) do
    local scale = math.max(math.abs(values[k]), (values[k + 1] - values[k]) / 100)
    if math.abs(value - values[k]) > math.max(COARSE, 2 * better.errors[k]) * scale then
      return add(list, "coarse", "the mesh is too coarse for eigenvalue %d: it gives %.4g, and a "
        .. "finer one %.4g; refine it, lower count, or let p:eigs choose the mesh", k, value,
        values[k])
    end
  end
  local k, size = worst_of(report.errors)
  if size > NOISY then
    add(list, "round-off", "round-off leaves eigenvalue %d, %.6g, a relative error of about %.1e, "
      .. "as it is what remains of much larger terms; rely on its first digits only", k,
      report.values[k], size)
  end
end

--- p:eigs{...}
---@param spec table
---@param options table?
---@return ife.Spectrum
function eigs.solve(spec, options)
  options = check.options("eigs", options, fields.options.eigs)
  local count = options.count == nil and DEFAULT_COUNT
    or check.integer("count", options.count, 1, MOST_COUNT)
  local request = mesh.read(spec.edges, options, "enriched")
  request.count, request.tol = count, mesh.read_tolerance(options, request)
  local current, list = model.read_homogeneous(spec), {}
  if request.method == "fem" then model.need_continuous(current) end
  local natives, report = fault.call(spec, current.native.eigs, current.native, request)
  doubts.about_coefficients(list, current, report)
  if request.tol then
    report.estimate = math.max(select(2, worst_of(report.errors)),
      report.worst_fit and report.worst_fit.value or 0)
    about_tolerance(list, request.tol, report)
  else
    about_mesh(list, current, report)
  end
  local modes, warnings = {}, doubts.announce(list)
  -- The estimate is the eigenvalues', not the modes'.
  local shape = { n = report.n, degree = report.degree, unknowns = report.unknowns }
  for k, native in ipairs(natives) do
    modes[k] = solution.new(current, native, shape, request.method, ("Mode %d"):format(k))
    table.move(warnings, 1, #warnings, 1, modes[k].warnings)
  end
  return spectrum.new(report, modes, warnings)
end

return eigs
