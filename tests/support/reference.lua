-- Reference solutions of nonlinear equations with no finite elements, and comparisons with them.
local reference = {}

--- A zero of f, which changes sign between a and b.
function reference.bisect(f, a, b)
  local starts_positive = f(a) > 0
  assert(starts_positive ~= (f(b) > 0), "no change of sign")
  for _ = 1, 70 do
    local middle = (a + b) / 2
    if (f(middle) > 0) == starts_positive then a = middle else b = middle end
  end
  return (a + b) / 2
end

--- y and y' at b for y'' = curvature(x, y, y'), by the classical Runge-Kutta method.
function reference.integrate(curvature, a, b, y, slope, steps)
  local h = (b - a) / steps
  for i = 0, steps - 1 do
    local x = a + i * h
    local k1 = curvature(x, y, slope)
    local k2 = curvature(x + h / 2, y + h / 2 * slope, slope + h / 2 * k1)
    local k3 = curvature(x + h / 2, y + h / 2 * slope + h * h / 4 * k1, slope + h / 2 * k2)
    local k4 = curvature(x + h, y + h * slope + h * h / 2 * k2, slope + h * k3)
    y = y + h * slope + h * h / 6 * (k1 + k2 + k3)
    slope = slope + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
  end
  return y, slope
end

local INTERVALS, STEPS, NUDGE = 40, 200, 1e-7

--- Multiple shooting on [0, 1] between the end values given, by Newton's method from the curve
--- `start`, which only selects the branch. Returns the values at the points i / 40, i = 0..40.
function reference.shoot(curvature, left, right, start)
  local solve, state = require("support.numerics").solve, {}
  local size = 2 * INTERVALS + 2
  for i = 0, INTERVALS do
    state[2 * i + 1], state[2 * i + 2] = start(i / INTERVALS), start:derivative(i / INTERVALS)
  end
  local function row(entries, residual)
    local full = { [size + 1] = residual }
    for j = 1, size do full[j] = entries[j] or 0 end
    return full
  end
  for _ = 1, 2 do
    local rows = { row({ 1 }, state[1] - left), row({ [size - 1] = 1 }, state[size - 1] - right) }
    for i = 1, INTERVALS do
      local j = 2 * i - 1
      local function arrival(dy, dslope)
        return { reference.integrate(curvature, (i - 1) / INTERVALS, i / INTERVALS, state[j] + dy,
          state[j + 1] + dslope, STEPS) }
      end
      local plain, higher, steeper = arrival(0, 0), arrival(NUDGE, 0), arrival(0, NUDGE)
      for k = 1, 2 do
        rows[#rows + 1] = row({ [j] = (higher[k] - plain[k]) / NUDGE,
          [j + 1] = (steeper[k] - plain[k]) / NUDGE, [j + 1 + k] = -1 },
          plain[k] - state[j + 1 + k])
      end
    end
    for j, step in ipairs(solve(rows)) do state[j] = state[j] - step end
  end
  local values = {}
  for i = 0, INTERVALS do values[i / INTERVALS] = state[2 * i + 1] end
  return values
end

--- Expects u to have no warning, and to be within 10 tol of `truth` on [a, b], relative to the
--- largest magnitude. `truth` is a function, or a table of values by position.
function reference.expect_within(tol, u, truth, a, b)
  local values, gap, size = truth, 0, 0
  if type(truth) == "function" then
    values = {}
    for _, x in ipairs(linspace(a or 0, b or 1, 201)) do values[x] = truth(x) end
  end
  for x, value in pairs(values) do
    local difference = abs(u(x) - value)
    assert(difference == difference, "NaN")
    gap, size = max(gap, difference), max(size, abs(value))
  end
  expect.below(gap / size, 10 * tol)
  expect.equal(u.warnings, {})
end

return reference
