-- How soon does heat cross a copper plate backed by iron?
--
-- Both plates are at 0 °C when the copper's face is raised to 600 °C. Until the heat nears the far
-- side of the iron, the method of images gives u as a sum of reflections between the face and the
-- joint. The reflection coefficient of the joint is (e1 - e2)/(e1 + e2), where the effusivity e is
-- sqrt(conductivity * capacity).

local FACE, THICKNESS = 600, 0.4
local copper = { name = "copper", thickness = THICKNESS, beta = 401, capacity = 8933 * 385 }
local iron = { name = "iron", thickness = THICKNESS, beta = 80.2, capacity = 7870 * 447 }

local slab = ife.problem { layers = { copper, iron }, left = FACE }
local history = slab:evolve { initial = 0, times = { 10, 60, 150, 400 }, tol = 1e-8 }
print(history)
print(history:plot { xlabel = "x (m)", ylabel = "temperature (°C)" })

local function at_joint(t)
  local e1, e2 = sqrt(copper.beta * copper.capacity), sqrt(iron.beta * iron.capacity)
  local echo, reach, sum = (e1 - e2) / (e1 + e2), 2 * sqrt(copper.beta / copper.capacity * t), 0
  for n = 0, 20 do sum = sum + (-echo) ^ n * erfc((2 * n + 1) * THICKNESS / reach) end
  return FACE * (1 + echo) * sum
end

print("  t (s)   joint (°C)   closed form")
for k, t in ipairs(history.times) do
  print(("%7g  %11.6f   %11.6f"):format(t, history[k](THICKNESS), at_joint(t)))
  assert(abs(history[k](THICKNESS) - at_joint(t)) < 1e-8 * FACE)
end
