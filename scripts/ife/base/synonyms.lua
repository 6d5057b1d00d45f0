-- Other people's words for what ife has: the physical quantities that they give as fields of a
-- problem or a layer, and the subjects that they ask help about.
local synonyms = {}

local HEAT_CAPACITY = "write capacity = rho * cp, the density times the specific heat"

-- The field that a call must have for the advice to apply, the names, and the advice.
local ADVICE = {
  { "beta", "conductivity thermalconductivity hydraulicconductivity lambda",
    "the conductivity is called beta, so write beta = ..." },
  { "beta", "k kappa", "write beta = ... for a conductivity, or c = ... for a reaction rate" },
  { "beta", "d diffusivity diffusion diffusioncoefficient thermaldiffusivity alpha",
    "write beta = ... for the diffusivity of a solute; for heat, write beta = k and "
    .. "capacity = rho * cp" },
  { "beta", "permeability permittivity transmissivity stiffness",
    "the coefficient in the flux is called beta, so write beta = ..." },
  { "capacity", "rho density cp cv specificheat specificheatcapacity heatcapacity rhocp rhoc",
    HEAT_CAPACITY },
  { "capacity", "storativity storage porosity retardation",
    "the coefficient of u_t is called capacity, so write capacity = ..." },
  { "f", "source heatsource generation heatgeneration load forcing rhs q",
    "a source per unit volume is called f, so write f = ...; a flux at an end is "
    .. "left = {flux = ...}" },
  { "gamma", "velocity v advection convection drift",
    "write gamma = v for a solute, or gamma = rho * cp * v for heat" },
  { "c", "reaction reactionrate rate decay decayrate absorption potential",
    "the coefficient of u is called c, so write c = ..." },
  { "latent", "latentheat enthalpy fusion", "write latent = rho * L, the latent heat per volume" },
  { "latent", "meltingpoint tm tmelt", "write value = ... for the melting point" },
  { "thickness", "width length depth l dx", "write thickness = ..." },
  { "thickness", "material label", "write name = ..." },
  { "domain", "length thickness width l", "write domain = {0, L}, or give layers" },
  { "domain", "radius", 'write domain = {0, R} with geometry = "cylinder" or "sphere"' },
  { "domain", "initial", "the initial values go in p:evolve{initial = ..., times = ...}" },
}

-- Words that someone may search for in the same sense.
local SUBJECTS = {
  "matrix matrices stiffness assemble sparse", "infinite unbounded huge halfspace",
  "csv excel spreadsheet xlsx", "save export write", "read import load",
  "plot graph chart draw figure picture", "evolve transient unsteady parabolic",
  "steady stationary elliptic", "eigs eig eigenvalue spectrum resonance vibration",
  "boundary bc dirichlet neumann robin insulated", "integral integrate quadrature trapz",
  "derivative gradient slope diff", "root zero fzero", "fit regression calibrate curvefit",
  "mesh grid", "study convergence", "tol tolerance accuracy", "cylinder pipe radial polar",
  "variables workspace", "latex tex", "color colour", "curve interp1 spline",
  "harmonic sinusoidal diurnal phasor", "moving solidification ablation",
}

local function has_word(words, word)
  return (" " .. words .. " "):find(" " .. word .. " ", 1, true)
end

--- The words to search for along with this one, which include the fields that it may stand for.
---@param word string in lower case
---@return string[]
function synonyms.of(word)
  local found = {}
  for _, words in ipairs(SUBJECTS) do
    for other in (has_word(words, word) and words or ""):gmatch("%S+") do
      found[#found + 1] = other
    end
  end
  for _, entry in ipairs(ADVICE) do
    found[#found + 1] = has_word(entry[2], word) and entry[3]:match("(%a+) = ") or nil
  end
  return found
end

--- What to write in place of a field. Case, underscores and a unit in brackets are ignored.
---@param name string the field that was given
---@param is_accepted fun(field: string): boolean whether the call has a field
---@return string?
function synonyms.advice(name, is_accepted)
  local word = name:match("^[^(%[]*"):lower():gsub("[%s_]", "")
  if word == "d" and is_accepted("thickness") then
    return "write thickness = ... for a thickness, or beta = ... for a diffusivity"
  end
  for _, entry in ipairs(ADVICE) do
    if has_word(entry[2], word) and is_accepted(entry[1]) then return entry[3] end
  end
end

return synonyms
