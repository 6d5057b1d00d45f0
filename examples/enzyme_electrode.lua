-- Over what range of concentrations is an enzyme electrode linear?
--
-- A substrate S diffuses from a stirred sample into a film of enzyme, which turns it into a product
-- P at the Michaelis-Menten rate. The electrode at x = 0 consumes the product and so draws a
-- current, while the rest of the product escapes to the sample. The current is proportional to a
-- dilute sample, and levels off when the enzyme is saturated. Both limits have closed forms.

local THICKNESS, D_SUBSTRATE, D_PRODUCT = 1e-4, 3e-10, 6e-10 -- m, m^2/s
local V_MAX, K_M = 0.5, 1 -- mol/(m^3 s), mol/m^3
local CHARGE = 2 * 96485.33 -- C/mol, for two electrons

local function rate(S) return V_MAX * S / (K_M + S) end

-- In A/m^2, for a sample in mol/m^3.
local function current_at(sample)
  local film = ife.system {
    domain = { 0, THICKNESS },
    { unknown = "S", beta = D_SUBSTRATE, f = function(S) return -rate(S) end,
      left = { flux = 0 }, right = sample },
    { unknown = "P", beta = D_PRODUCT, f = rate, left = 0, right = 0 },
  }:solve()

  -- The reaction cancels in the sum of the equations, so D_S S + D_P P is a straight line. Its
  -- slope is the flux to the electrode.
  local slope = D_SUBSTRATE * (sample - film.S(0)) / THICKNESS
  assert(abs(film.P:flux(0) / slope - 1) < 1e-5)
  return CHARGE * film.P:flux(0)
end

local thiele_modulus = THICKNESS * sqrt(V_MAX / (K_M * D_SUBSTRATE))
local sensitivity = CHARGE * D_SUBSTRATE / THICKNESS * (1 - 1 / cosh(thiele_modulus))
local saturated = CHARGE * V_MAX * THICKNESS / 2

local samples, currents = linspace(0.5, 30, 60), {}
for k, sample in ipairs(samples) do currents[k] = current_at(sample) end
print(ife.plot(samples, currents, { xlabel = "sample (mol/m^3)", ylabel = "current (A/m^2)" }))

local DILUTE, CONCENTRATED = 1e-6 * K_M, 1e6 * K_M
local first_order, zero_order = current_at(DILUTE) / DILUTE, current_at(CONCENTRATED)
print(("Dilute:    %.5f A m/mol; the closed form gives %.5f."):format(first_order, sensitivity))
print(("Saturated: %.5f A/m^2;   the closed form gives %.5f."):format(zero_order, saturated))
assert(abs(first_order / sensitivity - 1) < 1e-5 and abs(zero_order / saturated - 1) < 1e-5)

-- Slow diffusion keeps the enzyme from saturating, and so extends the range beyond K_M.
local function linearity(sample) return current_at(sample) / (sensitivity * sample) end
local limit = ife.root(function(sample) return linearity(sample) - 0.95 end, DILUTE, 30)
print(("The response is within 5%% of linear up to %.2f times K_M."):format(limit / K_M))
