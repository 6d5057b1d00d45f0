-- Independent transients of a slab with constant data in each layer: the Laplace transform in
-- closed form, inverted on Talbot's contour to about ten digits.
local numerics = require "support.numerics"

local laplace = {}

local Complex = {}
local function complex(re, im) return setmetatable({ re, im or 0 }, Complex) end
local function lift(z) return type(z) == "number" and complex(z) or z end

function Complex.__add(a, b)
  a, b = lift(a), lift(b)
  return complex(a[1] + b[1], a[2] + b[2])
end

function Complex.__mul(a, b)
  a, b = lift(a), lift(b)
  return complex(a[1] * b[1] - a[2] * b[2], a[1] * b[2] + a[2] * b[1])
end

function Complex.__sub(a, b) return a + -1 * b end

function Complex.__div(a, b)
  b = lift(b)
  return a * complex(b[1], -b[2]) * (1 / (b[1] ^ 2 + b[2] ^ 2))
end

local function exponential(z) return exp(z[1]) * complex(cos(z[2]), sin(z[2])) end

local function root(z)
  local angle = atan(z[2], z[1]) / 2
  return (z[1] ^ 2 + z[2] ^ 2) ^ 0.25 * complex(cos(angle), sin(angle))
end

-- x -> {u, flux} of two homogeneous solutions, each largest at one end, and a particular u.
local function general(layer, initial, lo, s)
  local reaction = layer.c + s * layer.capacity
  local spread = root(layer.gamma ^ 2 + 4 * layer.beta * reaction)
  local rates = { (layer.gamma - spread) / (2 * layer.beta),
    (layer.gamma + spread) / (2 * layer.beta) }
  return function(x)
    local a = exponential(rates[1] * (x - lo))
    local b = exponential(rates[2] * (x - lo - layer.thickness))
    return { a, layer.beta * rates[1] * a }, { b, layer.beta * rates[2] * b },
      (layer.f / s + layer.capacity * initial) / reaction
  end
end

-- Rows of complex equations, each a sum of terms {k, x, p, q} for p u + q flux in layer k.
local function solve(equations, layers)
  local size, rows = 4 * #layers, {}
  for _, equation in ipairs(equations) do
    local re, im, load = {}, {}, equation.load
    for j = 1, size do re[j], im[j] = 0, 0 end
    for _, term in ipairs(equation) do
      local k, x, p, q = table.unpack(term)
      local parts = { layers[k](x) }
      for i = 1, 2 do
        local z, j = p * parts[i][1] + q * parts[i][2], 4 * k + 2 * i - 5
        re[j], re[j + 1], im[j], im[j + 1] = z[1], -z[2], z[2], z[1]
      end
      load = load - p * parts[3]
    end
    re[size + 1], im[size + 1] = load[1], load[2]
    table.move({ re, im }, 1, 2, #rows + 1, rows)
  end
  return numerics.solve(rows)
end

local function end_equation(condition, k, x, normal, s)
  if type(condition) == "number" then return { { k, x, 1, 0 }, load = condition / s } end
  if condition.flux then return { { k, x, 0, 1 }, load = condition.flux / s } end
  return { { k, x, condition.h, normal }, load = condition.h * condition.ambient / s }
end

local function transform(fields, initial, s)
  local layers, equations, x = {}, { end_equation(fields.left, 1, 0, -1, s) }, 0
  for k, layer in ipairs(fields.layers) do
    layers[k], x = general(layer, initial[k], x, s), x + layer.thickness
    if fields.layers[k + 1] then
      equations[2 * k] = { { k + 1, x, 1, 0 },
        { k, x, -(layer.partition or 1), -(layer.resistance or 0) }, load = (layer.jump or 0) / s }
      equations[2 * k + 1] = { { k + 1, x, 0, 1 }, { k, x, 0, -1 },
        load = (layer.flux_jump or 0) / s }
    end
  end
  equations[2 * #layers] = end_equation(fields.right, #layers, x, 1, s)
  local w = solve(equations, layers)
  return function(k, position)
    local first, second, particular = layers[k](position)
    return complex(w[4 * k - 3], w[4 * k - 2]) * first[1]
      + complex(w[4 * k - 1], w[4 * k]) * second[1] + particular
  end
end

--- u at time t, as a function of a layer's number and x. `fields` has `layers` with every
--- coefficient in each, and both ends; `initial` has one number a layer.
function laplace.solution(fields, initial, t)
  local NODES, terms = 22, {}
  local r = 0.4 * NODES / t
  for j = 0, NODES - 1 do
    local angle, s, slope = j * pi / NODES, complex(r), complex(0.5)
    if j > 0 then
      local cot = 1 / tan(angle)
      s, slope = r * angle * complex(cot, 1), complex(1, angle + (angle * cot - 1) * cot)
    end
    terms[j + 1] = { exponential(s * t) * slope * (r / NODES), transform(fields, initial, s) }
  end
  return function(k, x)
    local sum = 0
    for _, term in ipairs(terms) do sum = sum + (term[1] * term[2](k, x))[1] end
    return sum
  end
end

return laplace
