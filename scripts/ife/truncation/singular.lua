-- A singular end. The last sliver of the domain is lumped into a layer with constant coefficients,
-- which acts on the rest as the principal solution u = d^nu does; see asymptotics.lua.
local asymptotics = require "ife.truncation.asymptotics"
local check = require "ife.base.check"
local describe = require "ife.messages.describe"

local singular = {}

-- The limits are read at these powers of 2: times the layer's width at x = 0, and elsewhere times
-- |x|, whose rounding blurs a smaller distance.
local AT_ZERO = { first = -4, last = -100, count = 8 }
local ELSEWHERE = { first = -10, last = -30, count = 21 }

-- Likewise, the thickness of the lumped layer in each attempt.
local CUTS_AT_ZERO = { -40, -56, -80, -120, -160 }
local CUTS_ELSEWHERE = { -14, -18, -22, -26, -30, -34, -38 }

-- Beyond this b, u is zero to all digits, and the coefficients may soon overflow.
local IMPENETRABLE = 1e30

-- At x = 0, bisection integrates a coefficient to round-off if it grows slower than this power.
local MILD_EXPONENT = -0.75

-- A smaller exponent is that of a coefficient with a finite limit. A logarithm's is larger.
local LEAST_EXPONENT = 1e-3

-- The round-off in a measured exponent. It must not decide whether beta = d takes a condition.
local EXPONENT_NOISE = 1e-13

-- So large an exponent, or a factor of beta, makes the lumped layer a wall, or a perfect conductor.
local WALL, CONDUCTOR = 1e8, 1e20

local function power_of_two(x) return 2.0 ^ math.floor(math.log(x, 2)) end

local function is_usable(form)
  local sum = form.a + form.w + (form.values.f or 0)
  return check.is_finite(sum) and math.abs(form.b) < IMPENETRABLE and form.values.beta > 0
end

-- The equation at distances that halve, as near to the end as it can be evaluated.
local function approach(near, width, unit)
  local range, forms = near.origin == 0 and AT_ZERO or ELSEWHERE, {}
  for power = range.first, range.last, -1 do
    local d = unit * 2.0 ^ power
    local form = d <= width / 16 and asymptotics.at(near, d)
    if form and not is_usable(form) then break end
    forms[#forms + 1] = form or nil
  end
  return table.move(forms, math.max(#forms - range.count + 1, 1), #forms, 1, {})
end

local function a_of(form) return form.a end
local function b_of(form) return form.b end

-- The least power of d among the integrands of the weak form, and the largest |power| of any
-- coefficient that is not bounded.
local function exponents_of(forms)
  local least, strongest = math.huge, 0
  for field in pairs(forms[1].exponents) do
    local power = asymptotics.limit(forms, function(form) return form.exponents[field] end, 1)
    local last = forms[#forms]
    if math.abs(power) == math.huge then power = last.exponents[field] end
    strongest = math.max(strongest, field == "beta" and math.abs(power) or -power)
    least = math.min(least, field == "beta" and -power or field == "gamma" and power
      or power + last.weight)
  end
  return least, strongest
end

---@class ife.SingularEnd
---@field near ife.Neighbourhood
---@field unit number a power of 2, of which the cuts are parts
---@field deepest number the least distance at which the equation can be evaluated, or 0
---@field is_ordinary boolean the solvers need no help with it
---@field is_centre boolean of a cylinder or a sphere
---@field is_remote boolean see asymptotics.is_remote
---@field takes "any"|"value"|"none" which conditions
---@field a number the limits, as are b and the discriminant a^2 + 4 b
---@field nu number? unless one of those is infinite, or the discriminant negative
---@field uncertainty number of nu
---@field threshold number where the continuous spectrum starts, or infinite

-- At the critical coefficient nu goes as a square root, so round-off must not be taken for a
-- distance from it.
local function find_exponent(end_, errors)
  local a, b = end_.a, end_.b
  if math.abs(a) + math.abs(b) == math.huge then return end
  local noise = 2 * math.abs(a) * errors.a + 4 * errors.b
  end_.discriminant = math.abs(a * a + 4 * b) > 4 * noise and a * a + 4 * b or 0
  if end_.discriminant < 0 then return end
  end_.nu = (math.sqrt(end_.discriminant) - a) / 2
  if end_.discriminant > 0 then end_.uncertainty = noise / math.sqrt(end_.discriminant) / 4 end
  if b == 0 then end_.nu = end_.is_centre and 0 or math.max(-a, 0) end
end

--- What kind of end it is. Nil if the equation cannot be evaluated near it.
---@param near ife.Neighbourhood
---@param width number of the layer there
---@return ife.SingularEnd?
function singular.classify(near, width)
  local unit = power_of_two(near.origin == 0 and width or math.max(math.abs(near.origin), width))
  local forms = approach(near, width, unit)
  if #forms < 5 then return nil end
  local last, errors = forms[#forms], {}
  local end_ = { near = near, unit = unit, width = width, uncertainty = 0, threshold = math.huge,
    is_centre = near.curvature > 0 and near.origin == 0, is_remote = asymptotics.is_remote(forms),
    deepest = is_usable(asymptotics.at(near, last.d / 2)) and 0 or last.d }
  end_.a, errors.a = asymptotics.limit(forms, a_of, 1)
  if math.abs(end_.a) < EXPONENT_NOISE then end_.a = 0 end
  end_.b, errors.b = asymptotics.limit(forms, b_of, 1)
  find_exponent(end_, errors)
  end_.oscillates = not end_.nu and last.a ^ 2 + 4 * last.b < 0 or (end_.discriminant or 0) < 0
  if end_.is_remote then end_.threshold = asymptotics.limit(forms, asymptotics.threshold, 0) end
  local least, strongest = exponents_of(forms)
  local takes_value = end_.a < 0 and end_.b == 0 and not end_.is_centre
  end_.takes = takes_value and (least > LEAST_EXPONENT - 1 and "any" or "value") or "none"
  local is_mild = near.origin == 0 and end_.b == 0 and least > MILD_EXPONENT
  end_.is_ordinary = is_mild or strongest < LEAST_EXPONENT
  return end_
end

--- The thickness of the lumped layer in an attempt. Attempts beyond the last repeat it.
---@param end_ ife.SingularEnd
---@param attempt integer
---@return number
function singular.thickness(end_, attempt)
  local cuts = end_.near.origin == 0 and CUTS_AT_ZERO or CUTS_ELSEWHERE
  local power = cuts[math.min(attempt, #cuts)]
  -- Where u grows without bound, a deep cut would leave the rest of it no digits.
  if end_.near.origin == 0 and (end_.nu or 0) < 0 then power = power // 2 end
  local d = math.min(end_.unit * 2.0 ^ power, power_of_two(end_.width) * 2.0 ^ (-4 - 2 * attempt))
  return math.max(d, end_.deepest * (attempt == 1 and 2 or 1), end_.unit * 2.0 ^ cuts[#cuts])
end

-- d u' / u at the cut. A departure from the limits that goes as d^sigma adds to it in proportion.
local function exponent_at(end_, form)
  if not end_.nu then return (math.sqrt(math.max(form.a ^ 2 + 4 * form.b, 0)) - form.a) / 2 end
  local further = asymptotics.at(end_.near, 2 * form.d)
  local function correction(name)
    local departure = form[name] - end_[name]
    local sigma = math.log((further[name] - end_[name]) / departure, 2)
    if not (sigma > LEAST_EXPONENT and sigma < math.huge) then sigma = 1 end
    return departure / (sigma + math.sqrt(end_.discriminant))
  end
  return end_.nu + correction("b") - end_.nu * correction("a")
end

---@class ife.LumpedLayer
---@field x number the cut, at which the coefficients are taken
---@field factors table<string, number> by which they are multiplied
---@field c number? in place of that
---@field condition "given"|"zero"|"no flux"

--- The layer that stands for the last sliver of the domain.
---@param end_ ife.SingularEnd
---@param d number its thickness
---@param takes_condition boolean the user's
---@param purpose string the solver's name
---@return ife.LumpedLayer
function singular.lump(end_, d, takes_condition, purpose)
  local form = asymptotics.at(end_.near, d)
  local volume = 1 / (1 + (end_.is_centre and end_.near.curvature or 0)) -- over d times the area
  -- For the integral of a coefficient times (distance / d)^power, over `share` of the thickness.
  local function mean(field, power, share)
    local exponent = 1 + form.weight + (form.exponents[field] or 0) + power
    return exponent > LEAST_EXPONENT and 1 / (exponent * share) or 1
  end
  local nu = end_.nu == 0 and 0 or exponent_at(end_, form)
  -- At a remote end, each mode has an exponent of its own, and diffusion never arrives in time.
  if end_.is_remote and purpose ~= "solve" then
    nu, takes_condition = purpose == "eigs" and WALL or 0, false
  end
  local layer = { x = end_.near.origin + end_.near.direction * d }
  if takes_condition or nu == 0 then
    layer.condition = takes_condition and "given" or "no flux"
    layer.factors = { beta = takes_condition and -form.a or 1, gamma = takes_condition and 1 or 0,
      c = mean("c", 0, volume), capacity = mean("capacity", 0, volume), f = mean("f", 0, volume) }
  elseif nu > 0 and not end_.is_centre then -- u rises along a straight line
    layer.condition = "zero"
    layer.factors = { beta = nu, gamma = 0, c = 0, capacity = mean("capacity", 2 * nu, 1 / 3),
      f = mean("f", nu, 1 / 2) }
  else -- u is constant, and c draws the flux
    layer.condition, layer.c = "no flux", nu * form.values.beta / d / d / volume
    layer.factors = { beta = CONDUCTOR, gamma = 0, capacity = mean("capacity", 2 * nu, volume),
      f = mean("f", nu, volume) }
  end
  return layer
end

--- Raises an error if solutions oscillate without end there.
---@param end_ ife.SingularEnd
---@param purpose string
function singular.need_principal_solution(end_, purpose)
  local oscillates = end_.oscillates
  if end_.is_remote and purpose ~= "solve" then oscillates = end_.threshold == -math.huge end
  if not oscillates then return end
  check.fail("c is so negative near x = %s that solutions oscillate infinitely often there, so %s. "
    .. "In a slab with a constant beta the limit is c = -beta/(4 d^2), at the distance d; make c "
    .. "less negative, or move that end", describe.position(end_.near.origin),
    purpose == "eigs" and "there is no lowest eigenvalue" or "none is the principal one")
end

return singular
