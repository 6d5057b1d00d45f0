-- ife.root: a zero of a function in a bracket, by Brent's method.
local check = require "ife.base.check"
local gsl = require "ife.gsl"
local warning = require "ife.base.warning"

local root = {}

local abs, digits = math.abs, check.digits

local LARGEST, SMALLEST = 0x1.fffffffffffffp1023, 0x1p-1074

-- Bisection narrows any bracket in 2100 steps, and Brent's method seldom takes three times as many.
local MOST_ITERATIONS = 20000

-- Brent's method may gain only a bit a step, so a wider bracket is first bisected in logarithms.
local WIDEST_RATIO = 1e6

-- Across a bracket this many times wider than the last, even x^(1/15) changes twice as much.
local WIDENING = 2 ^ 16

-- A solver's results jump by about its tolerance when its mesh changes. So a jump is an error only
-- above the first fraction of fn at the larger end, and ignored below the second at the smaller.
local CLEAR_JUMP, NEGLIGIBLE_JUMP = 1e-3, 1e-4

-- fn with checked values, each computed once, and the warnings that were held back at each point.
local function sampled(fn)
  local values, warnings = {}, {}
  return function(x)
    if values[x] then return values[x] end
    local held, value = warning.collect(fn, x)
    if type(value) ~= "number" or value ~= value then
      check.fail("ife.root: fn(%s) is %s; fn must return a number everywhere between a and b",
        digits(x), check.show(value))
    end
    -- An infinite value still has a sign.
    values[x], warnings[x] = math.max(-LARGEST, math.min(value + 0.0, LARGEST)), held
    return values[x]
  end, warnings
end

local function same_sign(p, q) return p > 0 and q > 0 or p < 0 and q < 0 end

-- The midpoint on a scale that is linear near 0 and logarithmic far from it.
local function logarithmic_midpoint(a, b)
  local function compress(x) return x < 0 and -math.log(1 - x) or math.log(1 + x) end
  local middle = (compress(a) + compress(b)) / 2
  return middle < 0 and 1 - math.exp(-middle) or math.exp(middle) - 1
end

local function narrow(f, a, b)
  while b - a > WIDEST_RATIO * math.max(1, a, -b) do
    local middle = logarithmic_midpoint(a, b)
    if same_sign(f(a), f(middle)) then a = middle else b = middle end
  end
  local low, high = gsl.brent(f, a, b, MOST_ITERATIONS)
  if low then return low, high end
  check.fail("ife.root did not converge between %s and %s; give a narrower bracket", digits(a),
    digits(b))
end

-- A change of sign across [low, high] is a root only if f is continuous there.
local function check_continuity(f, a, b, low, high)
  local residual = math.min(abs(f(low)), abs(f(high)))
  local smaller, larger = math.min(abs(f(a)), abs(f(b))), math.max(abs(f(a)), abs(f(b)))
  if residual <= NEGLIGIBLE_JUMP * smaller then return end
  local margin = WIDENING * math.max(high - low, SMALLEST)
  local left, right = f(math.max(a, low - margin)), f(math.min(b, high + margin))
  if abs(right - left) > 2 * abs(f(high) - f(low)) then return end
  local is_bracket_narrow = b - a <= margin
  if residual > larger and not is_bracket_narrow then
    check.fail("ife.root: fn changes sign at %.15g through a pole, not a root; choose a bracket "
      .. "that leaves it out", low)
  end
  local jump = ("fn jumps from %.6g to %.6g at %.15g"):format(f(low), f(high), low)
  if residual > CLEAR_JUMP * larger and not is_bracket_narrow then
    check.fail("ife.root: %s, and has no root there; choose a bracket in which fn is continuous",
      jump)
  elseif not is_bracket_narrow then
    warning.show(("ife.root: %s, so this is a change of sign and not an exact root; if fn solves "
      .. "a problem, give it a smaller tol"):format(jump))
  end
end

--- ife.root(fn, a, b)
---@param fn fun(x: number): number
---@param a number
---@param b number
---@return number
function root.solve(fn, a, b)
  if not check.is_callable(fn) then
    check.fail("ife.root: fn is %s; it must be a function, as in ife.root(function(x) return "
      .. "x^2 - 2 end, 0, 2)", check.show(fn))
  end
  a, b = check.number("ife.root: a", a) + 0.0, check.number("ife.root: b", b) + 0.0
  if a > b then a, b = b, a end
  local f, warnings = sampled(fn)
  if same_sign(f(a), f(b)) then
    check.fail("ife.root: fn(%s) is %.6g and fn(%s) is %.6g, which have the same sign; choose a "
      .. "bracket a, b across which fn changes sign", digits(a), f(a), digits(b), f(b))
  end
  local low, high = a, b
  if f(a) ~= 0 and f(b) ~= 0 then low, high = narrow(f, a, b) end
  check_continuity(f, a, b, low, high)
  local x = abs(f(low)) <= abs(f(high)) and low or high
  for _, text in ipairs(warnings[x]) do warning.show(text) end
  return x
end

return root
