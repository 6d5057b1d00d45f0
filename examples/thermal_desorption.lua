-- At what temperatures does tungsten give back the hydrogen that was implanted in it?
--
-- A beam leaves atoms a few nanometres under the surface. Most diffuse straight out, but some go
-- deeper and fall into traps of two kinds. The sample then rests, and is heated at a steady rate.
-- Each kind of trap empties at a temperature of its own, and so shapes the spectrum of the outflow.
-- Every atom that was implanted must either have left or still be inside. All units are SI.

local THICKNESS, DENSITY, JUMP = 20e-6, 6.3e28, 1.1e-10 -- JUMP is between two lattice sites
local BEAM, RANGE, SPREAD = 2.5e19, 4.5e-9, 2.5e-9
local BEAM_OFF, RAMP_ON, RAMP_OFF = 400, 450, 500
local BOLTZMANN = 8.617333e-5 -- eV/K

local function temperature(t) return 300 + 8 * max(t - RAMP_ON, 0) end
local function arrhenius(energy, t) return exp(-energy / (BOLTZMANN * temperature(t))) end
local function diffusivity(t) return 4.1e-7 * arrhenius(0.39, t) end

local function source(x, t)
  local profile = exp(-((x - RANGE) / SPREAD) ^ 2 / 2) / (SPREAD * sqrt(2 * pi))
  return t < BEAM_OFF and BEAM * profile or 0
end

-- The net rate at which traps that hold w atoms take more from the mobile concentration C.
local function trap(sites, energy)
  return function(C, w, t)
    local capture = diffusivity(t) / (6 * DENSITY * JUMP ^ 2) * C * (sites - w)
    return capture - 1e13 * arrhenius(energy, t) * w
  end
end
local shallow, deep = trap(1.3e-3 * DENSITY, 0.87), trap(4e-4 * DENSITY, 1)

local sample = ife.system {
  domain = { 0, THICKNESS },
  { unknown = "C", left = 0, right = 0, beta = function(_, t) return diffusivity(t) end,
    f = function(x, t, C, w1, w2) return source(x, t) - shallow(C, w1, t) - deep(C, w2, t) end },
  { unknown = "w1", beta = 0, f = function(_, t, C, w1) return shallow(C, w1, t) end },
  { unknown = "w2", beta = 0, f = function(_, t, C, w2) return deep(C, w2, t) end },
}

-- The flux is integrated over each stage by Simpson's rule in a variable s from 0 to 1. It changes
-- abruptly when the beam goes on or off, so there t - start grows like a high power of s.
local STAGES = {
  { start = 0, finish = BEAM_OFF, power = 6, intervals = 60 },
  { start = BEAM_OFF, finish = RAMP_ON, power = 6, intervals = 40 },
  { start = RAMP_ON, finish = RAMP_OFF, power = 1, intervals = 100 },
}
local times = { 0 }
for _, stage in ipairs(STAGES) do
  stage.first = #times
  for k = 1, stage.intervals do
    local s = k / stage.intervals
    times[#times + 1] = stage.start + (stage.finish - stage.start) * s ^ stage.power
  end
end

local history = sample:evolve { initial = { C = 0, w1 = 0, w2 = 0 }, times = times, tol = 1e-5 }

local function outflow(k) return history.C[k]:flux(0) - history.C[k]:flux(THICKNESS) end

local function inventory(k)
  return history.C[k]:integral() + history.w1[k]:integral() + history.w2[k]:integral()
end

local function released_in(stage)
  local sum = 0
  for k = 0, stage.intervals do
    local s = k / stage.intervals
    local weight = (s == 0 or s == 1) and 1 or 2 + 2 * (k % 2)
    local dt_ds = (stage.finish - stage.start) * stage.power * s ^ (stage.power - 1)
    sum = sum + weight * dt_ds * outflow(stage.first + k)
  end
  return sum / (3 * stage.intervals)
end

local ramp, kelvins, spectrum = STAGES[3], {}, {}
for k = ramp.first, #times do
  table.insert(kelvins, temperature(times[k]))
  table.insert(spectrum, outflow(k))
end
print(ife.plot(kelvins, spectrum, { xlabel = "temperature (K)", ylabel = "atoms/(m^2 s)" }))

-- A few percent of the Gaussian lie outside the sample.
local implanted = BEAM * BEAM_OFF * (1 + erf(RANGE / SPREAD / sqrt(2))) / 2
local retained, desorbed, remaining = inventory(ramp.first), released_in(ramp), inventory(#times)
local accounted = released_in(STAGES[1]) + released_in(STAGES[2]) + desorbed + remaining

print(("Implanted:       %.6e atoms/m^2; released or left: %.6e."):format(implanted, accounted))
print(("Before the ramp: %.6e atoms/m^2; released or left: %.6e.")
  :format(retained, desorbed + remaining))
assert(abs(accounted / implanted - 1) < 1e-5 and abs((desorbed + remaining) / retained - 1) < 1e-5)
