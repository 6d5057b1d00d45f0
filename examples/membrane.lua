-- How fast does a solute cross a membrane in which it is more soluble than in water?
--
-- u is the concentration and beta the diffusivity, in SI units. The solute is K times more soluble
-- in the membrane, so u jumps by that factor on the way in and by 1/K on the way out. A film of
-- unstirred water lies on each side.

local K, D_WATER, D_MEMBRANE = 8, 1e-9, 2e-12
local FILM, MEMBRANE = 50e-6, 2e-6

local u = ife.problem {
  layers = {
    { name = "donor", thickness = FILM, beta = D_WATER, partition = K },
    { name = "membrane", thickness = MEMBRANE, beta = D_MEMBRANE, partition = 1 / K },
    { name = "receiver", thickness = FILM, beta = D_WATER },
  },
  left = 1, right = 0,
}:solve()
print(u)
print(u:plot())

-- The membrane's permeability is K D / thickness, in series with those of the films.
local permeability = 1 / (2 * FILM / D_WATER + MEMBRANE / (K * D_MEMBRANE))
print(("Permeability %.6e m/s; by hand, %.6e"):format(-u:flux(0), permeability))
assert(abs(u:flux(0) / permeability + 1) < 1e-12)
assert(abs(u(FILM, "+") / u(FILM, "-") - K) < 1e-12)
