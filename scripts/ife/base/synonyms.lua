-- What to write for the physical quantities that people give as fields of a problem or a layer.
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
  { "thickness", "width length depth l dx", "write thickness = ..." },
  { "thickness", "material label", "write name = ..." },
  { "domain", "length thickness width l", "write domain = {0, L}, or give layers" },
  { "domain", "radius", 'write domain = {0, R} with geometry = "cylinder" or "sphere"' },
  { "domain", "initial", "the initial values go in p:evolve{initial = ..., times = ...}" },
}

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
    local is_listed = (" " .. entry[2] .. " "):find(" " .. word .. " ", 1, true)
    if is_listed and is_accepted(entry[1]) then return entry[3] end
  end
end

return synonyms
