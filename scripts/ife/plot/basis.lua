-- The plot of a basis' Lobatto or Legendre family.
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local figure = require "ife.figure"
local glyphs = require "ife.figure.glyphs"
local panel = require "ife.figure.panel"
local sample = require "ife.figure.sample"

local FAMILIES = {
  lobatto = { name = "Lobatto", symbol = "φ", beyond_degree = 1 },
  legendre = { name = "Legendre", symbol = "L", beyond_degree = 0 },
}

local SAMPLES = 600

-- The interfaces are sampled too, so that kinks are sharp.
local function positions_for(scale, interfaces)
  local from, to = math.max(scale.low or -1, -1), math.min(scale.high or 1, 1)
  local positions = sample.positions(math.min(from, 1), math.max(to, -1), SAMPLES)
  table.move(interfaces, 1, #interfaces <= SAMPLES and #interfaces or 0, #positions + 1, positions)
  table.sort(positions)
  return positions
end

local function largest(values)
  local size = 0
  for _, value in ipairs(values) do size = math.max(size, math.abs(value)) end
  return size
end

--- B:plot(family, options); `family` may be left out.
---@param basis table
---@param name? "lobatto"|"legendre"
---@param options? table
---@return Figure
return function(basis, name, options)
  if options == nil and check.is_plain(name) then name, options = nil, name end
  if name == nil then name = "lobatto" end
  local family = FAMILIES[check.choice("the family", name, fields.choices.family)]
  options = check.options("plot", options, fields.options.plot_basis)
  if options.scaled ~= nil and type(options.scaled) ~= "boolean" then
    check.fail("scaled is %s; it must be true or false", check.show(options.scaled))
  end
  local view = panel.new(options)
  local interfaces = basis.interfaces
  local positions, everywhere = positions_for(view.x, interfaces), positions_for({}, interfaces)
  for n = 0, basis.degree + family.beyond_degree do
    local series = { x = {}, y = {}, label = family.symbol .. glyphs.subscript(n) }
    local size = options.scaled and largest(basis[name](basis, n, everywhere)) or 1
    sample.graph(series, function(xi) return basis[name](basis, n, xi) / size end, positions)
    view.series[n + 1] = series
  end
  local title = (interfaces[1] and "Generalized %s polynomials" or "%s polynomials")
  view.title = view.title or title:format(family.name)
  view.x.label = view.x.label or "ξ"
  view.note = options.scaled and "Each is divided by its largest magnitude." or nil
  view.interfaces, view.zero = table.move(interfaces, 1, #interfaces, 1, {}), true
  return figure.new { view }
end
