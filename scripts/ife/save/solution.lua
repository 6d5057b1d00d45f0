-- A solution as a sheet: its value, derivative and flux at chosen points.
local check = require "ife.base.check"
local domain = require "ife.problem.domain"
local failures = require "ife.messages.failures"
local fields = require "ife.base.fields"
local positions = require "ife.results.positions"
local rows = require "ife.rows"
local solution = require "ife.results.solution"

local tables = {}

local MOST_SAMPLED = 10000 -- pieces of elements; a finer mesh is dense enough at its nodes

-- The distinct members of `xs` and of an increasing list that lies within their range, in order.
local function merged(xs, others)
  local all, count, k, last = rows.new_column(#xs + #others), 0, 1, -math.huge
  for i = 1, #xs do
    local x = xs[i]
    if x < last then
      table.sort(xs)
      return merged(xs, others)
    end
    while others[k] and others[k] <= x do
      if others[k] < x then count, all[count + 1] = count + 1, others[k] end
      k = k + 1
    end
    if x > last then count, all[count + 1], last = count + 1, x, x end
  end
  return all
end

local function sample_points(u, points, interfaces)
  if type(points) == "string" then
    return merged(u:points(check.choice("points", points, fields.choices.points)), {})
  elseif points == nil then
    return merged(u:points(u.n + #interfaces <= MOST_SAMPLED and "linf" or "node"), interfaces)
  end
  if not (check.is_plain(points) and rows.is_list(points)) then
    check.list("points", points, "positions") -- It is slower, but says what is wrong.
  end
  return points
end

local function fill(list, first, last, value)
  for i = first, last do list[i] = value end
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

-- The rows' positions and layers, with two rows at an interface. Most points are well inside the
-- layer of the one before, and are copied in runs. The others are checked, which may move them onto
-- an edge. `singles` lists the rows to evaluate from the left, or at a mesh's point that so moved.
local function rows_at(state, points, are_users, interfaces)
  local edges, room = state.spec.edges, #points + #interfaces
  local slack = 2 * domain.ROUND_OFF * math.max(-edges[1], edges[#edges])
  local xs, layers, singles, row, i = rows.new_column(room), rows.new_column(room), {}, 0, 1
  local function add(x, layer, at, from_left)
    row = row + 1
    xs[row], layers[row] = x, layer
    if from_left or at ~= x then table.insert(singles, { row, at, from_left }) end
  end
  while points[i] ~= nil do
    local at = positions.read(state, points[i], "points", i)
    local x = are_users and at or points[i]
    local layer = layer_at(interfaces, x)
    if x == interfaces[layer - 1] then add(x, layer - 1, at, true) end
    add(x, layer, at, false)
    local count = rows.count_within(points, i + 1, edges[layer] + slack, edges[layer + 1] - slack)
    table.move(points, i + 1, i + count, row + 1, xs)
    fill(layers, row + 1, row + count, layer)
    row, i = row + count, i + count + 1
  end
  return xs, layers, singles
end

-- The solution's own methods would check every position again, which takes longer than the rest.
local function column(state, quantity, xs, singles)
  local native = state.native
  local values = failures.call(state.spec, native.at, native, quantity, xs, false)
  for _, single in ipairs(singles) do
    local row, at, from_left = table.unpack(single)
    values[row] = native:at(quantity, at, from_left)
  end
  return { name = quantity, values = values }
end

--- The sheet of a solution.
---@param u table a solution
---@param points any a set's name, a list of positions, or nil for enough to redraw u
---@return Sheet
function tables.sheet(u, points)
  local state, about = solution.private[u], solution.describe(u)
  local list = sample_points(u, points, about.interfaces)
  local xs, layers, singles = rows_at(state, list, list == points, about.interfaces)
  local columns = {
    { name = "x", values = xs },
    column(state, "value", xs, singles),
    column(state, "derivative", xs, singles),
    column(state, "flux", xs, singles),
    { name = "layer", values = layers },
  }
  if next(about.layer_names) then
    local names = rows.new_column(#layers)
    for i = 1, #layers do names[i] = about.layer_names[layers[i]] or "" end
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
  local keys, columns, above, last_facts = stack.keys, {}, 0, nil
  local function values_of(c, name, count)
    local room = check.is_plain(points) and #stack.solutions * count or 0
    columns[c] = columns[c] or { name = name, values = rows.new_column(room) }
    return columns[c].values
  end
  for k, u in ipairs(stack.solutions) do
    local own = tables.sheet(u, points)
    local count = #own.columns[1].values
    for c, key in ipairs(keys) do
      fill(values_of(c, key.name, count), above + 1, above + count, key.values[k])
    end
    for c, part in ipairs(own.columns) do
      table.move(part.values, 1, count, above + 1, values_of(#keys + c, part.name, count))
    end
    above, last_facts = above + count, own.facts
  end
  local facts = table.move(last_facts, 1, #last_facts, #stack.facts + 1,
    { table.unpack(stack.facts) })
  return { kind = stack.kind, columns = columns, facts = facts }
end

return tables
