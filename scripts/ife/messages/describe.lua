-- How messages name a position, a coefficient and the cause of a singular problem.
local describe = {}

--- A position for a message: short, yet with the digits that tell it from the layer's ends.
---@param x number
---@return string
function describe.position(x) return ("%.10g"):format(x) end

--- The engine starts the name of a field of a system with the number of its equation.
---@param spec table of any of the unknowns
---@param name string?
---@return table spec of the field's own unknown
---@return string? field
function describe.equation(spec, name)
  local number, field = (name or ""):match("^(%d+):(.*)")
  if not number then return spec, name end
  return spec.system[tonumber(number)], field
end

local function field_in(spec, field, layer)
  if field == "initial" and not spec.horizon and not spec.system then return "guess" end
  if spec.is_general then field = field:gsub("%(t%)$", "") end
  local is_by_layer = type(spec[field]) == "table" and spec[field][layer]
  if not is_by_layer then return field end
  if spec.names[layer] then return ("%s of layer %q"):format(field, spec.names[layer]) end
  layer = spec.own_layers and spec.own_layers[layer] or layer
  return (spec.from_thicknesses and "%s of layer %d" or "%s[%d]"):format(field, layer)
end

--- A coefficient's name as the user wrote it, such as "beta" or "beta[2]".
---@param spec table
---@param finding { field: string, layer: integer }
---@return string
function describe.field(spec, finding)
  local own, field = describe.equation(spec, finding.field)
  return field_in(own, field, finding.layer) .. (own.system and " of " .. own.unknown or "")
end

-- Convection can amplify by exp(Peclet number), which from here on is enough for a warning.
local STRONG_CONVECTION = 14

--- The likely cause of a problem's being singular or nearly so, and what to do.
---@param has_negative_c boolean
---@param peclet number the integral of |gamma| / beta over the domain
---@return string
function describe.why_singular(has_negative_c, peclet)
  if has_negative_c then
    return "c may be close to minus an eigenvalue; change c or an end condition"
  elseif peclet > STRONG_CONVECTION then
    return "Where the flow enters through a flux end, or diverges from a point, errors grow "
      .. ("exponentially with the integral of |gamma|/beta, which is about %.3g; "):format(peclet)
      .. "give u where the flow enters, or a positive c"
  end
  return "The end conditions and c barely determine the constant part of u; change c or an end "
    .. "condition"
end

return describe
