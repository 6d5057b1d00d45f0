-- How long p:eigs takes, and with what error: scripts/run tests/bench/eigs.lua
local harness = dofile((arg[0]:gsub("[^/]*$", "harness.lua")))

local MATHIEU = ife.problem { domain = { 0, pi }, c = "2*cos(2*x)" }

-- The characteristic values for q = 1: the first from DLMF's tables, and from the tenth on by its
-- expansion 28.6.14.
local function mathieu_error(values)
  local miss = abs(values[1] / -0.110248816992095 - 1)
  for n = 10, #values do
    local s = n ^ 2
    local value = s + 1 / (2 * (s - 1)) + (5 * s + 7) / (32 * (s - 1) ^ 3 * (s - 4))
      + (9 * s ^ 2 + 58 * s + 29) / (64 * (s - 1) ^ 5 * (s - 4) * (s - 9))
    miss = max(miss, abs(values[n] / value - 1))
  end
  return miss
end

local WORK = {}

function WORK.mathieu(count)
  local seconds, e = harness.timed(5, max(1000 // count, 1), function()
    return MATHIEU:eigs { count = count, tol = 1e-10 }
  end)
  return seconds, mathieu_error(e.values)
end

function WORK.mathieu_with_modes(count)
  return (harness.timed(3, 1, function() return MATHIEU:eigs { count = count }.modes end))
end

function WORK.periodic(count)
  return harness.estimated(MATHIEU:with { periodic = true }, "eigs", { count = count })
end

function WORK.oscillator(count)
  return harness.estimated(ife.problem { domain = { -huge, huge }, c = "x^2" }, "eigs",
    { count = count })
end

function WORK.legendre(count)
  return harness.estimated(ife.problem { domain = { -1, 1 }, beta = "1 - x^2" }, "eigs",
    { count = count })
end

-- Ten modes on quadratic elements. The error is the difference from a chosen mesh.
function WORK.elements(n)
  local layered = ife.problem { interfaces = pi / 6, beta = { 1, 5 }, c = 1 }
  local seconds, e = harness.timed(2, 1, function() return layered:eigs { count = 10, n = n } end)
  local miss = 0
  for k, value in ipairs(layered:eigs { count = 10, tol = 1e-13 }.values) do
    miss = max(miss, abs(e.values[k] / value - 1))
  end
  return seconds, miss
end

harness.run(WORK, { { "mathieu", 1000 }, { "mathieu_with_modes", 100 }, { "periodic", 100 },
  { "oscillator", 100 }, { "legendre", 100 }, { "elements", 100000 } })
