-- Long lists of eigenvalues, and modes that are computed only when they are first used.
local mathieu = ife.problem { domain = { 0, pi }, c = "2*cos(2*x)" }

-- DLMF 28.6.14 with q = 1. The first term left out is below 1e-12 from n = 20 on.
local function characteristic_value(n)
  return n ^ 2 + 1 / (2 * (n ^ 2 - 1)) + (5 * n ^ 2 + 7) / (32 * (n ^ 2 - 1) ^ 3 * (n ^ 2 - 4))
end

test("a thousand of Mathieu's eigenvalues follow their expansion", function()
  local e = mathieu:eigs { count = 1000 }
  expect.equal(#e.values, 1000)
  expect.equal(e.warnings, {})
  expect.close(e.values[1], -0.110248816992095, 1e-13)
  for n = 20, 1000 do expect.close(e.values[n] / characteristic_value(n), 1, 1e-14) end
end)

test("on a ring each of the higher ones comes twice", function()
  local values = mathieu:with { periodic = true }:eigs { count = 201 }.values
  for k = 20, 201 do expect.close(values[k] / characteristic_value(k - k % 2), 1, 1e-14) end
end)

test("values that need no mode agree with their modes' Rayleigh quotients", function()
  math.randomseed(17)
  for _ = 1, 10 do
    local depth, ratio = 200 * math.random(), 10 ^ (4 * math.random() - 2)
    local function c(x) return depth * cos(9 * x) end
    local e = ife.problem { interfaces = math.random(), beta = { 1, ratio }, c = c }
      :eigs { count = 30 }
    local k = math.random(30)
    local u = e.modes[k]
    local energy = (u:flux() * u:derivative()):integral() + (u * u * ife.curve(c, 0, 1)):integral()
    expect.close(energy, e.values[k], 1e-9 * (abs(e.values[k]) + depth))
  end
end)

test("modes belong to the functions as they were when the values were found", function()
  for _, is_traced in ipairs { true, false } do
    local speed = 1
    local function beta(x) return speed * (is_traced and 1 or #tostring(x + 0.5) > 0 and 1) end
    local e = ife.problem { beta = beta, capacity = function() return speed end }:eigs()
    speed = 9
    expect.close(e.modes[2](0.25), sqrt(2), 1e-9)
    expect.close(e.modes[2]:flux(0), 2 * pi * sqrt(2), 1e-9)
  end
end)

test("the modes are an ordinary field and an ordinary list", function()
  local fields = {}
  for name, value in pairs(mathieu:eigs { count = 3 }) do fields[name] = value end
  expect.equal(rawlen(fields.modes), 3)
  local e = mathieu:eigs { count = 3 }
  expect.equal(rawequal(e.modes, e.modes), true)
  expect.equal(e.mode, nil)
end)
