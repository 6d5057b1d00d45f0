-- How hot does a short laser pulse make a gold film, and where does the heat go?
--
-- The electrons absorb the pulse and carry it inwards long before they warm the lattice, so each
-- has a temperature of its own. The electrons' heat capacity is proportional to their temperature,
-- and the lattice conducts too little to matter. Under the gold is chromium, whose electrons give
-- up their heat 16 times faster. No heat leaves, so the film must hold all that it has absorbed.

local NM, PS, ROOM = 1e-9, 1e-12, 300
local FLUENCE, DEPTH = 35, 15.3 * NM -- absorbed, in J/m^2; and the depth of the absorption
local PEAK, WIDTH = 0.3 * PS, 0.06 * PS -- of the Gaussian pulse
local INTERFACE, THICKNESS = 50 * NM, 100 * NM

-- In SI units: the electrons' capacity over their temperature, their conductivity in equilibrium,
-- the lattice's capacity, and the coupling between the two.
local gold = { sommerfeld = 70, k = 315, lattice = 2.5e6, coupling = 2.6e16 }
local chromium = { sommerfeld = 194, k = 94, lattice = 3.3e6, coupling = 42e16 }

local function laser(x, t)
  local pulse = exp(-((t - PEAK) / WIDTH) ^ 2 / 2) / (WIDTH * sqrt(2 * pi))
  return FLUENCE * pulse * exp(-x / DEPTH) / DEPTH
end

local function electrons(metal, thickness)
  return {
    thickness = thickness,
    capacity = function(Te) return metal.sommerfeld * Te end,
    beta = function(Te, Tl) return metal.k * Te / Tl end,
    f = function(x, t, Te, Tl) return laser(x, t) - metal.coupling * (Te - Tl) end,
  }
end

local function lattice(metal, thickness)
  return { thickness = thickness, capacity = metal.lattice,
    f = function(Te, Tl) return metal.coupling * (Te - Tl) end }
end

local film = ife.system {
  { unknown = "Te", left = { flux = 0 }, right = { flux = 0 },
    layers = { electrons(gold, INTERFACE), electrons(chromium, THICKNESS - INTERFACE) } },
  { unknown = "Tl", beta = 0,
    layers = { lattice(gold, INTERFACE), lattice(chromium, THICKNESS - INTERFACE) } },
}
local times = linspace(0.05 * PS, 4 * PS, 80)
local history = film:evolve { initial = { Te = ROOM, Tl = ROOM }, times = times }
print(history.Te:plot { at = { 0, INTERFACE }, xlabel = "t (s)", ylabel = "electrons (K)" })

local Te, Tl = history.Te[#times], history.Tl[#times]
print(Tl:plot { xlabel = "x (m)", ylabel = "lattice after 4 ps (K)" })

local function heat_in(metal, from, to)
  local in_electrons = metal.sommerfeld / 2 * (Te ^ 2 - ROOM ^ 2):integral(from, to)
  return in_electrons + metal.lattice * (Tl - ROOM):integral(from, to)
end

local in_gold, in_chromium = heat_in(gold, 0, INTERFACE), heat_in(chromium, INTERFACE, THICKNESS)
local absorbed = FLUENCE * (1 - exp(-THICKNESS / DEPTH)) * (1 + erf(PEAK / WIDTH / sqrt(2))) / 2

print(("The electrons at the surface reach %.0f K."):format(max(history.Te:at(0))))
print(("After 4 ps the chromium has %.0f%% of the heat."):format(100 * in_chromium / absorbed))
print(("The film holds %.5f J/m^2, and absorbed %.5f."):format(in_gold + in_chromium, absorbed))
assert(abs((in_gold + in_chromium) / absorbed - 1) < 1e-6)
