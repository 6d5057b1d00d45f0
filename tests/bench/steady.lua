-- How long steady linear problems take: scripts/run tests/bench/steady.lua
local harness = dofile((arg[0]:gsub("[^/]*$", "harness.lua")))

local timed = harness.timed

local ALPHA = pi / 6

-- Example 5.1, given only as `exact`. Every solve traces, differentiates and surveys it afresh.
local example = ife.problem {
  interfaces = ALPHA, beta = { 1, 5 }, gamma = 1, c = 1,
  exact = {
    function(x) return math.cos(x) end,
    function(x) return math.cos(x) / 5 + 0.8 * math.cos(ALPHA) end,
  },
}

local varying = example:with {
  beta = { function(x) return 1 + x * x end, function(x) return 5 * (1 + x * x) end },
  gamma = function(x) return math.sin(3 * x) end,
  c = function(x) return 1 + x end,
}

local function fine_mesh(problem, n)
  local seconds, u = timed(5, 1, function() return problem:solve { n = n, degree = 3 } end)
  return seconds, u:error("node")
end

-- Whatever the layers, the flux falls by the integral of f.
local function many_layers(options)
  local layers = {}
  for k = 1, 100000 do layers[k] = { thickness = 1e-5, beta = k % 2 == 0 and 1 or 100 } end
  local seconds, u = timed(3, 1, function()
    return ife.problem { layers = layers, f = function(x) return 2 * x end }:solve(options)
  end)
  return seconds, abs(u:flux(0) - u:flux(1) - 1)
end

local WORK = {
  elements = function(n) return fine_mesh(example, n) end,
  varying = function() return fine_mesh(varying, 1e6) end,
  layers_ife = function() return many_layers { n = 16, degree = 3 } end,
  layers_enriched = function() return many_layers { n = 16, degree = 3, method = "enriched" } end,
  layers_automatic = function() return many_layers() end,
}

function WORK.sweep()
  local seconds, u = timed(5, 2000, function() return example:solve { tol = 1e-11 } end)
  return seconds, u:error("linf")
end

function WORK.errors()
  local u = example:solve { n = 1e6, degree = 3 }
  local seconds, errors = timed(5, 1, function() return u:errors() end)
  return seconds, errors.linf
end

function WORK.assembled(n)
  local seconds, u = timed(3, 1, function()
    local system = example:assemble { n = n, degree = 3 }
    return system:solution(system.matrix:solve(system.load))
  end)
  return seconds, u:error("node")
end

harness.run(WORK, { { "elements", 1000000 }, "errors", "layers_ife", "layers_enriched",
  "layers_automatic", { "assembled", 30000 } })
