-- Eigenvalues of seeded random problems, against shooting.
local rand = require "support.random"
local shooting = require "support.shooting"

local between = rand.between
local function decades(range) return rand.magnitude(-range, range) end
local function one_of(...) return rand.one_of { ... } end

local function random_end(range)
  return one_of(1, { flux = 2 }, { h = decades(range), ambient = 3 })
end

-- Coefficients and conditions span `range` decades either way.
local function random_layers(range, thinnest)
  local problem = { beta = {}, gamma = {}, c = {}, capacity = {}, interfaces = {}, f = 1,
    left = random_end(range), right = random_end(range) }
  local layers, x, drifts = random(6), 1, random(3) == 1
  for k = 1, layers do
    local width = one_of(between(0.1, 1), between(0.1, 1), thinnest ^ random())
    local beta = decades(range)
    problem.beta[k], problem.gamma[k] = beta, drifts and beta * between(-20, 20) or 0
    problem.c[k] = one_of(0, 0, beta * between(-40, 0), beta * decades(3))
    problem.capacity[k] = k > 1 and random(5) == 1 and 0 or decades(range)
    if problem.capacity[k] == 0 then problem.c[k] = abs(problem.c[k]) end
    x = x + width
    problem.interfaces[k] = k < layers and { at = x, jump = 1, flux_jump = one_of(0, 1),
      partition = one_of(1, decades(range / 2)), resistance = one_of(0, decades(range)) } or nil
  end
  problem.domain = { 1, x }
  return problem
end

local function vary(problem)
  for _, name in ipairs { "beta", "gamma", "c", "capacity" } do
    for k, size in ipairs(problem[name]) do
      local rate = between(0, 4)
      problem[name][k] = one_of(size, function(x) return size * (1 + sin(rate * x) / 2) end)
    end
  end
  problem.geometry = one_of("slab", "cylinder", "sphere")
  return problem
end

local function trials(name, make, options, tol, steps)
  test(name, function()
    rand.each(50, function()
      local problem = make()
      local e = ife.problem(problem):eigs(options)
      expect.equal(e.warnings, {})
      shooting.confirm(problem, e.values, tol, steps)
    end)
  end)
end

trials("layers with every end and interface condition",
  function() return random_layers(1, 0.1) end, { count = 8 }, 1e-10, 12)

trials("contrasts of 1e12 and slivers keep their digits",
  function() return random_layers(6, 1e-12) end, { count = 8 }, 1e-10, 12)

trials("varying coefficients in every geometry",
  function() return vary(random_layers(1, 0.1)) end, { count = 2 }, 1e-7, 400)

trials("a given mesh that ignores the interfaces",
  function() return random_layers(1, 1e-9) end, { count = 3, n = 150, degree = 12 }, 1e-9, 12)

trials("the paper's space, with the interface conditions inside its elements",
  function() return random_layers(1, 0.1) end, { count = 1, n = 2000, method = "ife" }, 1e-3, 12)
