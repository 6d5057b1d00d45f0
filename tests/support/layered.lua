-- Independent solutions of layered problems: each layer's general solution, matched at the
-- interfaces and ends. A layer's solution is a function x -> three pairs {u, flux}: two of the
-- homogeneous equation, and a particular one.
local numerics = require "support.numerics"

local layered = {}

local function entry(coefficient, k, default)
  if type(coefficient) == "table" then return coefficient[k] end
  return coefficient or default
end

--- The closed form for constant coefficients in a slab, with c ~= 0. Each exponential is counted
--- from the end at which it is largest.
function layered.exponentials(fields, k, lo, hi)
  local beta, gamma = entry(fields.beta, k, 1), entry(fields.gamma, k, 0)
  local c, f = entry(fields.c, k), entry(fields.f, k, 0)
  local square = gamma * gamma + 4 * beta * c
  local function exponential(rate, x) return math.exp(rate * (x - (rate > 0 and hi or lo))) end
  if square > 0 then
    local large = (gamma + (gamma < 0 and -1 or 1) * math.sqrt(square)) / 2
    local first, second = large / beta, -c / large
    return function(x)
      local a, b = exponential(first, x), exponential(second, x)
      return { a, beta * first * a }, { b, beta * second * b }, { f / c, 0 }
    end
  end
  local drift, wave = gamma / (2 * beta), math.sqrt(-square) / (2 * beta)
  return function(x)
    local size = exponential(drift, x)
    local a, b = size * math.cos(wave * (x - lo)), size * math.sin(wave * (x - lo))
    return { a, beta * (drift * a - wave * b) }, { b, beta * (drift * b + wave * a) }, { f / c, 0 }
  end
end

--- Any mild coefficients in any geometry, by the classical Runge-Kutta method. From a centre it
--- steps in log x.
function layered.marching(fields, k, lo)
  local m = ({ cylinder = 1, sphere = 2 })[fields.geometry] or 0
  local centre = m > 0 and lo == 0
  local function at(name, x, default)
    local value = entry(fields[name], k, default)
    return type(value) == "function" and value(x) or value
  end
  local function slopes(s, u, flux, source)
    local x = centre and math.exp(s) or s
    local slope, stretch = flux / at("beta", x, 1), centre and x or 1
    local change = at("gamma", x, 0) * slope + at("c", x, 0) * u - source * at("f", x, 0)
    return stretch * slope, stretch * (m > 0 and change - m * flux / x or change)
  end
  local function march(x, u, flux, source)
    local from, to, steps = lo, x, 150
    if centre then from, to, steps = -24, math.log(math.max(x, math.exp(-24))), 1500 end
    local h = (to - from) / steps
    for i = 0, steps - 1 do
      local s = from + i * h
      local a1, b1 = slopes(s, u, flux, source)
      local a2, b2 = slopes(s + h / 2, u + h / 2 * a1, flux + h / 2 * b1, source)
      local a3, b3 = slopes(s + h / 2, u + h / 2 * a2, flux + h / 2 * b2, source)
      local a4, b4 = slopes(s + h, u + h * a3, flux + h * b3, source)
      u, flux = u + h / 6 * (a1 + 2 * (a2 + a3) + a4), flux + h / 6 * (b1 + 2 * (b2 + b3) + b4)
    end
    return { u, flux }
  end
  local known = {}
  return function(x)
    known[x] = known[x] or { march(x, 1, 0, 0), march(x, 0, 1, 0), march(x, 0, 0, 1) }
    return table.unpack(known[x])
  end
end

-- Adds to a row the terms of p u + q flux in layer k.
local function add(row, layers, k, x, p, q)
  local first, second, particular = layers[k](x)
  row[2 * k - 1] = row[2 * k - 1] + p * first[1] + q * first[2]
  row[2 * k] = row[2 * k] + p * second[1] + q * second[2]
  row[#row] = row[#row] - p * particular[1] - q * particular[2]
  return row
end

local function equations(fields, edges, layers)
  local rows = {}
  local function new_row(load)
    local row = {}
    for j = 1, 2 * #layers do row[j] = 0 end
    row[#row + 1], rows[#rows + 1] = load, row
    return row
  end
  for _, side in ipairs { { fields.left, 1, 1, -1 }, { fields.right, #layers, #edges, 1 } } do
    local condition, k, x, normal = side[1] or 0, side[2], edges[side[3]], side[4]
    if type(condition) == "number" then add(new_row(condition), layers, k, x, 1, 0)
    elseif condition.flux then add(new_row(condition.flux), layers, k, x, 0, 1)
    else add(new_row(condition.h * condition.ambient), layers, k, x, condition.h, normal) end
  end
  for k, interface in ipairs(fields.interfaces) do
    local x = edges[k + 1]
    local values = add(new_row(interface.jump or 0), layers, k + 1, x, 1, 0)
    add(values, layers, k, x, -(interface.partition or 1), -(interface.resistance or 0))
    add(add(new_row(interface.flux_jump or 0), layers, k + 1, x, 0, 1), layers, k, x, 0, -1)
  end
  return rows
end

--- Samples {x, side, u, flux} at these fractions of each layer. `fields` are a problem's, with a
--- domain and with every interface as a table.
function layered.samples(fields, general_solution, fractions)
  local edges, layers, samples = { fields.domain[1] }, {}, {}
  for k, interface in ipairs(fields.interfaces) do edges[k + 1] = interface.at end
  edges[#edges + 1] = fields.domain[2]
  for k = 1, #edges - 1 do layers[k] = general_solution(fields, k, edges[k], edges[k + 1]) end
  local weights = numerics.solve(equations(fields, edges, layers))
  for k, layer in ipairs(layers) do
    for _, fraction in ipairs(fractions) do
      local x = fraction == 1 and edges[k + 1] or edges[k] + fraction * (edges[k + 1] - edges[k])
      local first, second, particular = layer(x)
      local sample = { x, x == edges[k + 1] and "-" or "+" }
      for i = 1, 2 do
        sample[i + 2] = weights[2 * k - 1] * first[i] + weights[2 * k] * second[i] + particular[i]
      end
      samples[#samples + 1] = sample
    end
  end
  return samples
end

return layered
