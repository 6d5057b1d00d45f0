-- How hot is the outside of a furnace, and how much heat does it lose?
--
-- The wall is firebrick backed by insulation. Both conduct better as they get hotter, and the
-- casing loses heat by convection and radiation. Kirchhoff's transform gives the answer by another
-- route: the loss times a layer's thickness is the integral of k(T) between its faces.

local FURNACE, ROOM = 1400, 300 -- K
local CONVECTION, EMISSIVITY, STEFAN_BOLTZMANN = 10, 0.8, 5.670374e-8

-- The conductivity is k0 + k1 T.
local brick = { thickness = 0.23, k0 = 0.7, k1 = 6e-4 }
local insulation = { thickness = 0.1, k0 = 0.04, k1 = 2e-4 }

local function layer(name, material)
  return { name = name, thickness = material.thickness,
    beta = function(T) return material.k0 + material.k1 * T end }
end

local function loss_at(T)
  return CONVECTION * (T - ROOM) + EMISSIVITY * STEFAN_BOLTZMANN * (T ^ 4 - ROOM ^ 4)
end

local wall = ife.problem {
  unknown = "T", layers = { layer("firebrick", brick), layer("insulation", insulation) },
  left = FURNACE, right = { flux = function(T) return -loss_at(T) end },
}
local temperature = wall:solve()
print(temperature:plot { xlabel = "x (m)", ylabel = "temperature (K)" })
local casing, loss = temperature(brick.thickness + insulation.thickness), -temperature:flux(0)

-- The integral of k is a quadratic in T, so a layer's hot face follows from its cold one.
local function hot_face(material, cold, flux)
  local k_cold = material.k0 + material.k1 * cold
  local k_hot = sqrt(k_cold ^ 2 + 2 * material.k1 * flux * material.thickness)
  return (k_hot - material.k0) / material.k1
end

local true_casing = ife.root(function(T)
  return hot_face(brick, hot_face(insulation, T, loss_at(T)), loss_at(T)) - FURNACE
end, ROOM, FURNACE)
local true_loss = loss_at(true_casing)

print(("The casing is at            %.5f K and loses %.4f W/m^2."):format(casing, loss))
print(("Kirchhoff's transform gives %.5f K and       %.4f W/m^2."):format(true_casing, true_loss))
assert(abs(casing - true_casing) < 1e-5 and abs(loss / true_loss - 1) < 1e-7)
