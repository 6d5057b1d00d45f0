-- What are the energy levels of a quantum well if the effective mass jumps at its walls?
--
-- Schrödinger's equation is -(beta u')' + c u = E u, with beta = hbar^2 / (2 mass) and c the
-- potential. Where the mass jumps, u and u'/mass are continuous. This is continuity of the flux,
-- which is the default. The numbers are roughly those of GaAs in AlGaAs, in SI units.
local HBAR, ELECTRON, MEV, NM = 1.054571817e-34, 9.1093837e-31, 1.602176634e-22, 1e-9
local WIDTH, DEPTH = 15 * NM, 230 * MEV
local inside, outside = HBAR ^ 2 / (2 * 0.067 * ELECTRON), HBAR ^ 2 / (2 * 0.092 * ELECTRON)

local well = ife.problem { domain = { -huge, huge }, interfaces = { -WIDTH / 2, WIDTH / 2 },
  beta = { outside, inside, outside }, c = { DEPTH, 0, DEPTH } }
local states = well:eigs() -- there are four bound states, the last only just

-- Matching a cosine or sine to the two exponentials gives
-- k WIDTH + 2 atan(inside k / (outside kappa)) = n pi for the n-th state.
local function closed_form(n)
  local low, high = 0, DEPTH
  for _ = 1, 60 do
    local energy = (low + high) / 2
    local k, kappa = sqrt(energy / inside), sqrt((DEPTH - energy) / outside)
    local phase = k * WIDTH + 2 * atan(inside * k, outside * kappa)
    if phase < n * pi then low = energy else high = energy end
  end
  return low
end

print("state     energy, meV     closed form")
for n, energy in ipairs(states.values) do
  print(("%5d  %14.10f  %14.10f"):format(n, energy / MEV, closed_form(n) / MEV))
  assert(abs(energy / closed_form(n) - 1) < 1e-10, "the energy is not the closed form's")
end

-- The states have a kink at each wall, since it is u'/mass that is continuous.
print(states:plot { xlim = { -20 * NM, 20 * NM }, title = "Bound states; λ in joules",
  xlabel = "x, m" })
