-- How much of the day's heat gets through a wall, and how late?
--
-- The outer face of a concrete wall swings by 10 °C each day; the inner face is insulated. Once the
-- initial transient has decayed, the complex amplitude at the inner face is the outer one divided
-- by cosh((1 + i) thickness/depth), where depth = sqrt(2 conductivity/(capacity omega)).

local HOUR, DAY = 3600, 86400
local MEAN, SWING, OMEGA = 20, 10, 2 * pi / DAY
local concrete = { name = "concrete", thickness = 0.25, beta = 1.4, capacity = 2300 * 880 }

local wall = ife.problem {
  layers = { concrete }, right = { flux = 0 },
  left = function(t) return MEAN + SWING * cos(OMEGA * t) end,
}

-- Ask for the temperature every four hours on the eighth day.
local times = {}
for k = 1, 6 do times[k] = 7 * DAY + 4 * (k - 1) * HOUR end
local history = wall:evolve { initial = MEAN, times = times }
print(history:plot { xlabel = "x (m)", ylabel = "temperature (°C)" })

-- Equally spaced samples over one period give the cosine and sine amplitudes exactly.
local along, across = 0, 0
for k, t in ipairs(times) do
  local inner = history[k](concrete.thickness) - MEAN
  along, across = along + inner * cos(OMEGA * t) / 3, across + inner * sin(OMEGA * t) / 3
end
local swing, lag = sqrt(along ^ 2 + across ^ 2), atan(across, along) / OMEGA / HOUR

local z = concrete.thickness / sqrt(2 * concrete.beta / (concrete.capacity * OMEGA))
local true_swing = SWING / sqrt(sinh(z) ^ 2 + cos(z) ^ 2)
local true_lag = atan(sinh(z) * sin(z), cosh(z) * cos(z)) / OMEGA / HOUR

print(("The inner face swings by %.5f °C, %.4f hours late."):format(swing, lag))
print(("The closed form gives    %.5f °C, %.4f hours."):format(true_swing, true_lag))
assert(abs(swing - true_swing) < 1e-4 and abs(lag - true_lag) < 1e-3)
