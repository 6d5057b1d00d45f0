-- How much heat does a steam pipe lose, and how much does insulation (lagging) save?
--
-- In a cylinder, x is the radius. The heat loss per metre of pipe is -2 pi x times the flux, and it
-- is the same at every radius.

local STEAM, AIR, H_STEAM, H_AIR = 180, 20, 5000, 10
local BORE, STEEL, K_STEEL, K_LAGGING = 0.025, 0.004, 45, 0.04

local function loss(lagging)
  local u = ife.problem {
    geometry = "cylinder", origin = BORE,
    layers = {
      { name = "steel", thickness = STEEL, beta = K_STEEL },
      { name = "lagging", thickness = lagging, beta = K_LAGGING },
    },
    left = { h = H_STEAM, ambient = STEAM },
    right = { h = H_AIR, ambient = AIR },
  }:solve()
  return -2 * pi * BORE * u:flux(BORE), u(BORE + STEEL + lagging)
end

-- A shell from r to s has the resistance log(s/r) / (2 pi k), and a surface 1 / (2 pi r h).
local function loss_by_hand(lagging)
  local steel, outer = BORE + STEEL, BORE + STEEL + lagging
  local resistance = 1 / (BORE * H_STEAM) + log(steel / BORE) / K_STEEL
    + log(outer / steel) / K_LAGGING + 1 / (outer * H_AIR)
  return 2 * pi * (STEAM - AIR) / resistance
end

print("lagging, mm   loss, W/m   by hand   surface, C")
for _, millimetres in ipairs { 1, 10, 25, 50, 100 } do
  local watts, surface = loss(millimetres / 1000)
  local by_hand = loss_by_hand(millimetres / 1000)
  print(("%11d   %9.3f   %7.3f   %10.1f"):format(millimetres, watts, by_hand, surface))
  assert(abs(watts / by_hand - 1) < 1e-10)
end
