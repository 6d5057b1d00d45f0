-- p:evolve: its options, and what its result should be warned about.
local check = require "ife.base.check"
local doubts = require "ife.solvers.steady.diagnostics"
local fault = require "ife.messages.failures"
local fields = require "ife.base.fields"
local history = require "ife.results.history"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local solution = require "ife.results.solution"
local unsteady = require "ife.problem.time_dependence"

local evolve = {}

local DEFAULT_TOLERANCE = 1e-6
local MOST_TIMES, EARLIEST, LATEST = 1000000, 1e-100, 1e100

-- Past this roughness u' changes between two elements by more than u's whole range allows.
local RINGING = 1

local function read_times(given)
  if given == nil then
    check.fail("times is missing; list when u is wanted, as in p:evolve{initial = 0, times = {1}}")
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
  unsteady.check_parameters(spec)
  local timed = unsteady.specification(spec, horizon)
  if initial ~= nil then timed.initial = unsteady.initial(spec, initial) end
  local current = model.read(timed, "double")
  unsteady.check_operator(current)
  model.need_data(current)
  return current
end

local function limit_of(report, entry)
  local spike, estimate = report.singular_time, entry.estimate
  if spike and spike.value > estimate / 100 then
    return ("%s is infinite at t = %s, and round-off hides its last instants; ask for less, or "
      .. "keep it finite"):format(spike.field, fault.position(spike.x))
  elseif report.moving_jump then
    return "The jump of f is the limit"
  elseif entry.round_off >= estimate then
    return "Round-off builds up over so long a time; ask for less, or for a shorter time"
  end
  return estimate < 1e-10 and "Round-off is the limit; ask for less"
    or "The solution has more detail than round-off or the limit on work allows; ask for less, "
      .. "or for a shorter time"
end

local function about_tolerance(list, request, report)
  local worst = 1
  for k, entry in ipairs(report) do
    if entry.estimate > report[worst].estimate then worst = k end
  end
  local estimate, n = report[worst].estimate, report[worst].n
  if estimate <= request.tol then return estimate end
  doubts.add(list, "tolerance", "tol = %g was not reached: at t = %.6g the error is about %.1e, "
    .. "with %d element%s of degree up to %d. %s", request.tol, request.times[worst], estimate, n,
    n == 1 and "" or "s", report[worst].degree, limit_of(report, report[worst]))
  return estimate
end

-- The data are compared with exact only here and there. What that misses shows in the result.
local function about_exact(list, request, natives, report)
  for _, doubt in ipairs(list) do
    if not doubt.kind:find("^derived") then return end -- the cause has been named
  end
  for k, native in ipairs(natives) do
    local t, entry = request.times[k], report[k]
    local distance, size
    if t > 0 then distance, size = native:distance("value", nil, "linf") end
    local off = distance and distance / math.max(size, entry.size) or 0
    -- An estimate above tol has a warning of its own.
    if off > (entry.estimate > request.tol and 10 * entry.estimate or request.tol) then
      return doubts.add(list, "exact", "at t = %.6g, u differs from exact by %.1e of its size, "
        .. "which is more than tol = %g. Check that initial, f and the end data agree with exact "
        .. "until then, or leave them out to have them derived", t, off, request.tol)
    end
  end
end

-- What is left when u has levelled out may be as rough as it likes.
local function varies(spec, native, entry, tol)
  local _, values = fault.call(spec, native.outline, native, "value", nil, false, 64, spec.edges[1],
    spec.edges[#spec.edges])
  for _, value in ipairs(values) do
    if math.abs(value - values[1]) > math.min(100 * tol, 1e-3) * entry.size then return true end
  end
  return false
end

local function about_ringing(list, spec, request, natives, report)
  local times = request.times
  for k, native in ipairs(natives) do
    if times[k] > 0 and native:roughness() > RINGING
      and varies(spec, native, report[k], request.tol) then
      return doubts.add(list, "coarse", "the mesh is too coarse for u at t = %.6g, which may "
        .. "oscillate where it is steep; refine the mesh, or let p:evolve choose it", times[k])
    end
  end
end

local function find_doubts(current, request, natives, report)
  local list, unmapped = {}, report.unresolved_in_time
  if current.spec.exact then doubts.about_data(list, current) end
  local leap = current.facts.time_jump
  if leap then
    doubts.add(list, "leap", "exact jumps in time at t = %s, by %.6g at x = %s, which u cannot do; "
      .. "make it continuous, or evolve up to then and restart", fault.position(leap.t), leap.value,
      fault.position(leap.x))
  end
  doubts.about_coefficients(list, current, report)
  if report.moving_jump then
    doubts.add(list, "travel", "f has a jump that travels, which no mesh follows closely, so u is "
      .. "only rough; smooth it with tanh")
  end
  if unmapped and unmapped.value > request.tol then
    doubts.add(list, "unmapped", "%s changes too often or too roughly near t = %s for all its "
      .. "changes to be found, so some may have been stepped over; smooth it, or evolve in shorter "
      .. "stretches", unmapped.field, fault.position(unmapped.x))
  end
  if request.n or request.nodes then
    about_ringing(list, current.spec, request, natives, report)
  elseif current.spec.exact then
    about_exact(list, request, natives, report)
  end
  return list, about_tolerance(list, request, report)
end

--- p:evolve{...}
---@param spec table
---@param options table?
---@return ife.History
function evolve.solve(spec, options)
  options = check.options("evolve", options, fields.options.evolve)
  local times, request = read_times(options.times), mesh.read(spec.edges, options, "enriched")
  local given = request.n or request.nodes
  request.times = times
  -- Even on a given mesh there are steps to choose, so tol is read as if there were none.
  request.tol = options.tol == nil and DEFAULT_TOLERANCE or mesh.read_tolerance(options, {})
  if not given then request.method = "enriched" end
  local current = read_model(spec, options.initial, times[#times])
  if request.method == "fem" then model.need_continuous(current) end
  local natives, report = fault.call(current.spec, current.native.evolve, current.native, request)
  local list, estimate = find_doubts(current, request, natives, report)
  local states, warnings = {}, doubts.announce(list)
  for k, native in ipairs(natives) do
    if given then report[k].estimate = nil end -- it is only that of the steps
    states[k] = solution.new(current, native, report[k], request.method,
      ("Solution at t = %.6g"):format(times[k]))
    table.move(warnings, 1, #warnings, 1, states[k].warnings)
  end
  return history.new(states, times, not given and estimate or nil, warnings)
end

return evolve
