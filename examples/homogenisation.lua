-- Can four elements represent thousands of layers?
--
-- A fine laminate behaves like one material whose beta is the harmonic mean of the layers' values.
-- Immersed elements reproduce this on any mesh, because their basis is built with the weight
-- 1/beta. Standard elements give the arithmetic mean instead.

local SOFT, STIFF = 1, 100
local harmonic_mean = 2 / (1 / SOFT + 1 / STIFF)

-- -(beta u')' = 1, with u = 0 at both ends, has u(1/2) = 1 / (8 beta) in one material.
local limit = 1 / (8 * harmonic_mean)

local function laminate(count)
  local layers = {}
  for k = 1, count do layers[k] = { thickness = 1 / count, beta = k % 2 == 1 and SOFT or STIFF } end
  return ife.problem { layers = layers, f = 1 }
end

print(("u(1/2) in the homogenised material: %.8f"):format(limit))
print("layers   immersed     standard")
for _, count in ipairs { 12, 120, 1200, 12000 } do
  local p = laminate(count)
  local immersed = p:solve { n = 4 }(0.5)
  print(("%6d   %.8f   %.8f"):format(count, immersed, p:solve { n = 4, method = "fem" }(0.5)))
  assert(abs(immersed / limit - 1) < 1e-10)
end

-- Within each element the solution looks like a staircase, and is steep wherever beta is small.
print(laminate(24):solve { n = 4 }:plot())
