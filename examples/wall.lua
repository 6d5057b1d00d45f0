-- What is the U-value of a cavity wall, and how cold does it get inside?
--
-- beta is the conductivity in W/(m K), so the flux beta u' is minus the heat flow. The air gap
-- behind the brick enters as a resistance, in m^2 K/W.

local INSIDE, OUTSIDE = 20, -5 -- air temperatures
local H_INSIDE, H_OUTSIDE = 7.7, 25 -- surface coefficients, W/(m^2 K)

local layers = {
  { name = "plaster", thickness = 0.015, beta = 0.5 },
  { name = "block", thickness = 0.1, beta = 0.2 },
  { name = "mineral wool", thickness = 0.12, beta = 0.037, resistance = 0.18 },
  { name = "brick", thickness = 0.105, beta = 0.8 },
}
local wall = ife.problem {
  layers = layers,
  left = { h = H_INSIDE, ambient = INSIDE },
  right = { h = H_OUTSIDE, ambient = OUTSIDE },
}
local temperature = wall:solve()
print(wall)
print(temperature:plot())

-- As a check, add up the thermal resistances, which are in series.
local resistance = 1 / H_INSIDE + 1 / H_OUTSIDE
for _, layer in ipairs(layers) do
  resistance = resistance + layer.thickness / layer.beta + (layer.resistance or 0)
end
local u_value = -temperature:flux(0) / (INSIDE - OUTSIDE)
print(("U = %.6f W/(m^2 K); by hand, %.6f"):format(u_value, 1 / resistance))
assert(abs(u_value * resistance - 1) < 1e-12)

print(("The inner surface is at %.1f C, and the cold face of the wool at %.1f C.")
  :format(temperature(0), temperature(0.235, "-")))
