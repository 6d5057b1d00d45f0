-- A solution as a sheet: its value, derivative and flux at chosen points.
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local positions = require "ife.results.positions"
local solution = require "ife.results.solution"

local tables = {}

local MOST_SAMPLED = 10000 -- pieces of elements; a finer mesh is dense enough at its nodes

local function increasing(xs)
  local distinct = {}
  for i = 2, #xs do
    if xs[i] < xs[i - 1] then table.sort(xs) break end
  end
  for _, x in ipairs(xs) do
    if x ~= distinct[#distinct] then distinct[#distinct + 1] = x end
  end
  return distinct
end

local function sample_points(u, points, about)
  if type(points) == "string" then
    return increasing(u:points(check.choice("points", points, fields.choices.points)))
  elseif points == nil then
    local xs = u:points(u.n + #about.interfaces <= MOST_SAMPLED and "linf" or "node")
    return increasing(table.move(about.interfaces, 1, #about.interfaces, #xs + 1, xs))
  end
  return positions.read_list(solution.private[u], "points", points)
end

-- The layer that holds x; at an interface, the one on its right.
local function layer_at(interfaces, x)
  local low, high = 1, #interfaces + 1
  while low < high do
    local middle = (low + high) // 2
    if x < interfaces[middle] then high = middle else low = middle + 1 end
  end
  return low
end

-- The rows' positions and layers, with two rows at an interface, and the first row of each pair.
local function rows_at(points, interfaces)
  local xs, layers, from_left = {}, {}, {}
  for _, x in ipairs(points) do
    local layer = layer_at(interfaces, x)
    if x == interfaces[layer - 1] then
      xs[#xs + 1], layers[#xs + 1], from_left[#from_left + 1] = x, layer - 1, #xs + 1
    end
    xs[#xs + 1], layers[#xs + 1] = x, layer
  end
  return xs, layers, from_left
end

local function column(name, u, evaluate, xs, from_left)
  local values = evaluate(u, xs)
  for _, i in ipairs(from_left) do values[i] = evaluate(u, xs[i], "-") end
  return { name = name, values = values }
end

--- The sheet of a solution.
---@param u table a solution
---@param points any a set's name, a list of positions, or nil for enough to redraw u
---@return Sheet
function tables.sheet(u, points)
  local about = solution.describe(u)
  local xs, layers, from_left = rows_at(sample_points(u, points, about), about.interfaces)
  local columns = {
    { name = "x", values = xs },
    column("value", u, getmetatable(u).__call, xs, from_left),
    column("derivative", u, u.derivative, xs, from_left),
    column("flux", u, u.flux, xs, from_left),
    { name = "layer", values = layers },
  }
  if next(about.layer_names) then
    local names = {}
    for i, layer in ipairs(layers) do names[i] = about.layer_names[layer] or "" end
    columns[#columns + 1] = { name = "layer_name", values = names }
  end
  return { kind = "solution", columns = columns, facts = {
    { "method", u.method }, { "n", u.n }, { "degree", u.degree }, { "domain", about.domain },
    { "interfaces", about.interfaces }, { "warnings", u.warnings },
  } }
end

--- The sheets of several solutions, one under another.
---@param stack Stack
---@param points any as for one
---@return Sheet
function tables.stacked(stack, points)
  local keys, columns, last_facts = stack.keys, {}, nil
  for c, key in ipairs(keys) do columns[c] = { name = key.name, values = {} } end
  for k, u in ipairs(stack.solutions) do
    local own, above = tables.sheet(u, points), #columns[1].values
    for c, key in ipairs(keys) do
      for i = 1, #own.columns[1].values do columns[c].values[above + i] = key.values[k] end
    end
    for c, part in ipairs(own.columns) do
      columns[#keys + c] = columns[#keys + c] or { name = part.name, values = {} }
      table.move(part.values, 1, #part.values, above + 1, columns[#keys + c].values)
    end
    last_facts = own.facts
  end
  local facts = table.move(last_facts, 1, #last_facts, #stack.facts + 1,
    { table.unpack(stack.facts) })
  return { kind = stack.kind, columns = columns, facts = facts }
end

return tables
