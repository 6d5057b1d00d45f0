-- Checks where a problem's layers lie, and the conditions at their interfaces.
local check = require "ife.base.check"
local fields = require "ife.base.fields"

local layout = {}

local MOST_INTERFACES = 1000000
local TINY, HUGE = 1e-100, 1e100

local CONDITIONS = { "partition", "resistance", "jump", "flux_jump" }

-- Each condition is a sparse table, by the number of the interface.
local function read_conditions(result, entry, place, k)
  for _, name in ipairs(CONDITIONS) do
    local value = entry[name]
    if value ~= nil then
      local field = place:format(k) .. "." .. name
      result[name][k] = (name == "partition" and check.positive or check.number)(field, value)
      if name == "resistance" and value < 0 then
        check.fail("%s is %s; it must be zero or positive", field, check.show(value))
      end
    end
  end
end

local function check_count(count)
  if count > MOST_INTERFACES then
    check.fail("there are %d interfaces; the limit is 1e6", count)
  end
end

local function read_domain(domain)
  if domain == nil then return 0.0, 1.0 end
  if check.list("domain", domain, "two numbers") ~= 2 then
    check.fail("domain is %s; write it as {a, b}", check.show(domain))
  end
  local a, b = check.number("domain[1]", domain[1]), check.number("domain[2]", domain[2])
  if a >= b then
    check.fail("domain is {%s, %s}; the left end must be less than the right", check.digits(a),
      check.digits(b))
  end
  return a + 0.0, b + 0.0
end

local function misplaced(place, x, edges, k, b)
  check.number(place, x)
  if x <= edges[1] or x >= b then
    check.fail("%s is %s, which is outside the domain; it must lie strictly between %s and %s",
      place, check.digits(x), check.digits(edges[1]), check.digits(b))
  end
  check.fail("%s is %s, which does not come after %s; list the interfaces in increasing order",
    place, check.digits(x), check.digits(edges[k]))
end

local function read_interfaces(result, given)
  local interfaces, place, edges = given.interfaces, "interfaces[%d]", result.edges
  local a, b = read_domain(given.domain)
  if interfaces == nil then
    interfaces = {}
  elseif type(interfaces) == "number"
    or check.is_plain(interfaces) and interfaces[1] == nil and next(interfaces) then
    interfaces, place = { interfaces }, "interfaces"
  end
  local count = check.list("interfaces", interfaces, "positions, or tables such as {at = 0.5}")
  check_count(count)
  edges[1] = a
  for k = 1, count do
    local entry, at = interfaces[k], ""
    if check.is_plain(entry) then
      read_conditions(result, check.options(place:format(k), entry, fields.options.interface),
        place, k)
      entry, at = entry.at, ".at"
    end
    if not (type(entry) == "number" and entry > edges[k] + 1e-280 and entry < b) then
      misplaced(place:format(k) .. at, entry, edges, k, b)
    end
    edges[k + 1] = entry + 0.0
  end
  edges[count + 2] = b
end

local function read_layers(result, given)
  local layers, edges = given.layers, result.edges
  local count = check.list("layers", layers, "tables such as {thickness = 0.1, beta = 2}")
  if count == 0 then check.fail("layers is empty; list at least one, as {thickness = 1}") end
  check_count(count - 1)
  -- Kahan's sum, so that many thin layers end where they should.
  local x, lost = given.origin == nil and 0.0 or check.number("origin", given.origin) + 0.0, 0
  edges[1] = x
  for k = 1, count do
    local place = ("layers[%d]"):format(k)
    local layer = check.options(place, layers[k], fields.options.layer)
    local step = check.positive(place .. ".thickness", layer.thickness) - lost
    edges[k + 1] = x + step
    lost, x = (edges[k + 1] - x) - step, edges[k + 1]
    if x <= edges[k] + 1e-280 then
      check.fail("%s.thickness is %s, which is lost in round-off at x = %s; model so thin a layer "
        .. "as a resistance", place, check.digits(layer.thickness), check.digits(x))
    end
    if layer.name ~= nil and type(layer.name) ~= "string" then
      check.fail("%s.name is %s; it must be a string", place, check.show(layer.name))
    end
    result.names[k] = layer.name
    read_conditions(result, layer, "layers[%d]", k)
  end
  for _, name in ipairs(CONDITIONS) do
    if result[name][count] then
      check.fail("layers[%d] is the last, so it has no interface on its right for %s; use `right` "
        .. "for the end", count, name)
    end
  end
end

--- The edges of the layers, their names, and the interfaces' conditions.
---@param given table the user's fields
---@return table
function layout.read(given)
  local result =
    { edges = {}, names = {}, partition = {}, resistance = {}, jump = {}, flux_jump = {} }
  if given.layers == nil then
    if given.origin ~= nil then check.fail("origin goes with layers; use domain = {a, b} here") end
    read_interfaces(result, given)
  elseif given.domain ~= nil or given.interfaces ~= nil then
    check.fail("layers takes the place of domain and interfaces; give one or the other, and "
      .. "origin for the left end")
  else
    read_layers(result, given)
  end
  local a, b = result.edges[1], result.edges[#result.edges]
  if not (b - a > TINY and b - a < HUGE) then
    check.fail("the domain is %s long; choose units that put it between 1e-100 and 1e100",
      check.digits(b - a))
  end
  return result
end

return layout
