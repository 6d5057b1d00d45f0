-- An infinite end. Before the domain is cut, its coefficients are followed outwards in shells that
-- grow geometrically, so that no cut falls short of a distant source or well.
local asymptotics = require "ife.truncation.asymptotics"
local check = require "ife.base.check"
local curves = require "ife.curves"
local engine = require "ife.engine"
local sampling = require "ife.problem.sampling"

local far_field = {}

-- The shells grow by the first ratio, and by less near an overflow, down to the second.
local RATIO, LEAST_RATIO = 16, 1.1

-- The first shell starts at this part of the problem's length, and the last ends at this multiple.
local NEAREST, FURTHEST = 2 ^ -8, 2 ^ 84

-- If the first shell overflows, the length was a bad guess, and shrinks up to so many times.
local SHRINKING, MOST_SHRINKINGS = 2 ^ -16, 8

-- A coefficient may change by this factor, which leaves room for the products of the weak form.
local MOST_GROWTH = 1e80

-- A shell with more pieces than these allow holds an oscillation that goes on for ever.
local MOST_PIECES, PIECES_PER_KNOT = 2000, 4

-- Of the integral of |gamma| / beta on one side, for the integrating factor of p:eigs.
local MOST_DRIFT = 400

-- A function may raise an error this far out merely because x is no longer an integer to Lua.
local LARGEST_INTEGER = 2 ^ 50

-- Parts of the horizon at which data that depend on t are followed.
local TIMES = { 0.0618, 0.414, 1 }

local NO_CONDITION, NONE = { kind = "value" }, {}

-- The least and the largest value between two distances. Nil, and why, if they cannot be had.
local function range_in(fn, near, from, to)
  local a, b = near.origin + near.direction * from, near.origin + near.direction * to
  local edges = { math.min(a, b), math.max(a, b) }
  local model, facts = engine.model { edges = edges, f = fn, beta = 1, gamma = 0, c = 0,
    left = NO_CONDITION, right = NO_CONDITION, partition = NONE, resistance = NONE, jump = NONE,
    flux_jump = NONE }
  local curve, failure
  if model then curve, failure = model:curve() else failure = facts end
  if not curve then
    local is_fault = failure.kind == "raised" or failure.kind == "not_a_number"
    return nil, is_fault and math.abs(b) < LARGEST_INTEGER and "fault" or "overflow"
  elseif curve:shape() > MOST_PIECES + PIECES_PER_KNOT * (facts.knots or 0) then
    return nil, "oscillation"
  end
  return { min = curves.extremum(curve, edges[1], edges[2], -1),
    max = curves.extremum(curve, edges[1], edges[2], 1) }
end

local function magnitude(range) return math.max(-range.min, range.max) end

---@class ife.Datum a coefficient that is followed outwards
---@field field string
---@field fn function
---@field ranges { min: number, max: number }[] for each shell

local function list_data(sample, specs, layer)
  local data = {}
  for _, spec in ipairs(specs) do
    for _, field in ipairs { "beta", "gamma", "c", "capacity", "f", "initial", "exact" } do
      local entry = sampling.entry(spec, field, layer)
      local times = sampling.is_timed(spec, entry) and TIMES or { false }
      for _, part in ipairs(entry and type(entry) ~= "number" and times or NONE) do
        local fn = sample(spec, field, layer, part and part * spec.horizon or nil)
        data[#data + 1] = fn and { field = field, fn = fn, ranges = {} }
      end
    end
  end
  return data
end

-- The ranges of all the data in the next shell. Nil, and why, if it is out of reach.
local function measure_shell(data, near, from, to)
  local ranges = {}
  for k, datum in ipairs(data) do
    local range, why = range_in(datum.fn, near, from, to)
    if not range then return nil, why end
    local first = magnitude(datum.ranges[1] or range)
    local ends = datum.field == "beta" or datum.field == "capacity" and first > 0
    local outer = ends and sampling.try(datum.fn, near.origin + near.direction * to)
    if outer and outer < 0 then return nil, "fault" end
    local has_vanished = datum.field == "beta" and outer < first / MOST_GROWTH
    if has_vanished or magnitude(range) > MOST_GROWTH * math.max(first, 1) then
      return nil, "overflow"
    end
    ranges[k] = range
  end
  return ranges
end

local function drift_in(near, from, to)
  local form = asymptotics.at(near, to)
  return math.abs(form.values.gamma / form.values.beta) * (to - from)
end

-- Fills the data's ranges. Returns the distance at which each shell ends, and why the last does.
local function follow(data, near, length, limits_drift)
  local from, ratio, drift, distances = NEAREST * length, RATIO, 0, {}
  while from < FURTHEST * length do
    local to, ranges, why = from * ratio, nil, "overflow"
    local more_drift = limits_drift and drift_in(near, from, to) or 0
    if drift + more_drift <= MOST_DRIFT then ranges, why = measure_shell(data, near, from, to) end
    if ranges then
      for k, datum in ipairs(data) do datum.ranges[#distances + 1] = ranges[k] end
      distances[#distances + 1], from, drift = to, to, drift + more_drift
    elseif why == "fault" then -- a solve that reaches so far will say what it is
      return { to }, why
    elseif why == "oscillation" or ratio < LEAST_RATIO then
      return distances, why
    else
      ratio = math.sqrt(ratio)
    end
  end
  return distances
end

---@class ife.InfiniteEnd
---@field near ife.Neighbourhood of the first unknown
---@field length number of the first layer beyond the last interface
---@field furthest number the distance up to which the data can be resolved
---@field is_remote boolean see asymptotics.is_remote

--- Follows the coefficients of the last layer outwards.
---@param sample ife.Sampler
---@param specs table[] one for each unknown
---@param near ife.Neighbourhood
---@param layer integer
---@param length number about the size of the finite part of the problem
---@param purpose string the solver's name
---@return ife.InfiniteEnd
function far_field.survey(sample, specs, near, layer, length, purpose)
  local data, distances, why
  for _ = 1, MOST_SHRINKINGS do
    data = list_data(sample, specs, layer)
    distances, why = follow(data, near, length, purpose == "eigs")
    if distances[2] or why == "fault" then break end
    length = length * SHRINKING
  end
  local furthest, forms = distances[#distances] or length, {}
  for k = 1, 6 do forms[k] = asymptotics.at(near, furthest * 2.0 ^ (k - 7)) end
  return { near = near, length = math.min(length, furthest / RATIO), furthest = furthest,
    data = why == "fault" and NONE or data, distances = distances, why = why, forms = forms,
    is_remote = asymptotics.is_remote(forms) }
end

-- The distance beyond which a datum stays within `tol` of its last value, relative to its range.
-- Nil if it has no limit.
local function settling_distance(end_, datum, tol)
  local ranges, low, high = datum.ranges, math.huge, -math.huge
  for _, range in ipairs(ranges) do
    low, high = math.min(low, range.min), math.max(high, range.max)
  end
  local last = ranges[#ranges]
  for k = #ranges, 1, -1 do
    local departure = math.max(ranges[k].max - last.min, last.max - ranges[k].min)
    local noise = 2 ^ -48 * magnitude(last)
    if departure > tol * (high - low) + noise then
      return k < #ranges and end_.distances[k] or nil
    end
  end
  return 0
end

--- The distance beyond which the sources, c and the initial values have reached their limits.
---@param end_ ife.InfiniteEnd
---@param tol number
---@param purpose string
---@return number
function far_field.extent_of_data(end_, tol, purpose)
  local extent = end_.why == "fault" and end_.furthest or 0
  for _, datum in ipairs(end_.data) do
    local drives_u = datum.field ~= "beta" and datum.field ~= "capacity" and datum.field ~= "gamma"
    local distance = drives_u and settling_distance(end_, datum, tol)
    if not distance and datum.field == "initial" and purpose == "evolve" then
      check.fail("initial has no limit as x goes to %s, but on an infinite domain u must have one; "
        .. "subtract its trend, or use a finite or periodic domain",
        end_.near.direction > 0 and "infinity" or "-infinity")
    end
    extent = math.max(extent, distance or 0)
  end
  return extent
end

-- Of a c that oscillates for ever, by its ranges in the last two shells.
local function threshold_of_oscillation(before, last, capacity)
  local swing = before.max - before.min
  if last.min > before.min + swing / 2 then return math.huge end
  if last.max < before.max - swing / 2 and last.min < before.min then return -math.huge end
  if last.max - last.min > swing / 2 then
    check.fail("c oscillates without a limit as x goes to infinity, so the spectrum has bands; for "
      .. "those, give one period with periodic = true, and use p:eigs{phase = ...}")
  end
  return last.min * last.max > 0 and (last.min + last.max) / 2 / capacity or 0
end

--- Where the continuous spectrum starts. It is infinite if there is none.
---@param end_ ife.InfiniteEnd
---@return number
function far_field.threshold(end_)
  if not end_.is_remote then return math.huge end
  for _, datum in ipairs(end_.why == "oscillation" and end_.data or NONE) do
    local count = #datum.ranges
    if datum.field == "c" then
      return threshold_of_oscillation(datum.ranges[count - 1], datum.ranges[count],
        end_.forms[#end_.forms].values.capacity)
    end
  end
  return (asymptotics.limit(end_.forms, asymptotics.threshold, 0))
end

return far_field
