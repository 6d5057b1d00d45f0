-- How much of the day's heat gets through a wall, and how late?
--
-- The air outside swings by one kelvin each day, and the air inside is steady. ISO 13786 calls the
-- amplitude of the heat flow into the room the periodic thermal transmittance. For this wall, which
-- is the standard's first example, it gives 1.83 W/(m² K) and a delay of 5.7 hours.
local HOUR, DAY = 3600, 86400
local INNER_RESISTANCE, OUTER_RESISTANCE = 0.13, 0.04 -- of the surfaces, in m² K/W

local wall = ife.problem {
  layers = { { name = "concrete", thickness = 0.2, beta = 1.8, capacity = 2.4e6 } },
  left = { h = 1 / INNER_RESISTANCE, ambient = 0 },
  right = { h = 1 / OUTER_RESISTANCE, ambient = 1 },
}
local cycle = wall:harmonic { period = DAY }
print(cycle)
print(cycle:plot { xlabel = "x (m)" })

local transmittance, delay = cycle:amplitude(0) / INNER_RESISTANCE, cycle:lag(0) / HOUR
print(("The transmittance is %.3f W/(m² K), and the delay is %.2f hours.")
  :format(transmittance, delay))
assert(abs(transmittance - 1.83) < 0.005 and abs(delay - 5.7) < 0.05)

-- Stepping in time gives the same, once the start has been forgotten. Weather that is no sinusoid
-- has to be done this way.
local outside = { h = 1 / OUTER_RESISTANCE, ambient = function(t) return cos(2 * pi * t / DAY) end }
local peak = wall:with { right = outside }:evolve { initial = 0, times = 7 * DAY + delay * HOUR }[1]
print(("On the eighth day the flow peaks at %.3f W/m²."):format(peak:flux(0)))
assert(abs(peak:flux(0) - transmittance) < 1e-4)
