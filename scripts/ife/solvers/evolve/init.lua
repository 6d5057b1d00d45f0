-- p:evolve: the initial value problem capacity u_t - (beta u')' + gamma u' + c u = f.
local check = require "ife.base.check"
local diagnostics = require "ife.solvers.evolve.diagnostics"
local failures = require "ife.messages.failures"
local fields = require "ife.base.fields"
local history = require "ife.results.history"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local solution = require "ife.results.solution"
local time_dependence = require "ife.problem.time_dependence"
local warning_list = require "ife.messages.warning_list"

local evolve = {}

local DEFAULT_TOLERANCE = 1e-6
local MOST_TIMES = 1000000

-- Between these times, the steps and their reciprocals do not overflow.
local EARLIEST, LATEST = 1e-100, 1e100

local function read_times(given)
  if given == nil then
    check.fail("times is missing; list the times at which you want u, as in "
      .. "p:evolve{initial = 0, times = {1}}")
  end
  local place, times = "times[%d]", {}
  if type(given) == "number" then given, place = { given }, "times" end
  local count = check.list("times", given, "increasing times")
  if count == 0 or count > MOST_TIMES then
    check.fail("times is %s; list from 1 to 1e6 of them", check.show(given))
  end
  for k = 1, count do
    local t = check.number(place:format(k), given[k])
    if t < 0 then
      check.fail("%s is %s; time starts at 0, so it cannot be negative", place:format(k),
        check.digits(t))
    elseif t ~= 0 and (t < EARLIEST or t > LATEST) then
      check.fail("%s is %s; choose units that put it between 1e-100 and 1e100", place:format(k),
        check.digits(t))
    elseif k > 1 and t + 0.0 <= times[k - 1] + 0.0 then
      check.fail("%s is %s, which does not come after %s; list the times in increasing order",
        place:format(k), check.digits(t), check.digits(times[k - 1]))
    end
    times[k] = t
  end
  return times
end

local function read_model(spec, initial, horizon)
  if initial == nil and not spec.exact then
    check.fail("initial is missing; give u at t = 0, as in initial = 0, or give the problem an "
      .. "`exact`")
  end
  time_dependence.check_parameters(spec)
  local timed = time_dependence.specification(spec, horizon)
  if initial ~= nil then timed.initial = time_dependence.initial(spec, initial) end
  local traced = model.read(timed, "double")
  time_dependence.check_operator(traced)
  model.need_data(traced)
  return traced
end

-- If `stop` ends the integration, request.times is cut short to match.
local function integrate(traced, request, given_stop, wrap)
  if given_stop == nil then
    return failures.call(traced.spec, traced.native.evolve, traced.native, request)
  end
  local stop = require "ife.solvers.evolve.stop"
  local natives, report = stop.evolve(traced, request, stop.read(given_stop, wrap))
  for k = #natives, #report + 1, -1 do natives[k], request.times[k] = nil, nil end
  request.times[#report] = report.stopped_at or request.times[#report]
  return natives, report
end

--- p:evolve{...}
---@param spec table
---@param options table?
---@return ife.History
function evolve.solve(spec, options)
  options = check.options("evolve", options, fields.options.evolve)
  local times, request = read_times(options.times), mesh.read(spec.edges, options, "enriched")
  local given = mesh.is_given(request)
  request.times = times
  -- Even on a given mesh there are steps to choose, so tol is read as if there were none.
  request.tol = DEFAULT_TOLERANCE
  if options.tol ~= nil then request.tol = mesh.read_tolerance(options, {}) end
  if not given then request.method = "enriched" end
  local traced = read_model(spec, options.initial, times[#times])
  if request.method == "fem" then model.need_continuous(traced) end
  local function wrap(native, entry, t)
    return solution.new(traced, native, entry, request.method, ("Solution at t = %.6g"):format(t))
  end
  local natives, report = integrate(traced, request, options.stop, wrap)
  local warnings = warning_list.new()
  diagnostics.data(warnings, traced, request.tol, report)
  if given then
    diagnostics.mesh(warnings, traced.spec, request, natives, report)
  elseif spec.exact then
    diagnostics.exact(warnings, request, natives, report)
  end
  local estimate = diagnostics.tolerance(warnings, request, report)
  local states, texts = {}, warnings:announce()
  for k, native in ipairs(natives) do
    if given then report[k].estimate = nil end -- it is only that of the steps
    states[k] = wrap(native, report[k], times[k])
    table.move(texts, 1, #texts, 1, states[k].warnings)
  end
  local h = history.new(states, times, not given and estimate or nil, texts)
  h.stopped = report.stopped_at ~= nil
  return h
end

return evolve
