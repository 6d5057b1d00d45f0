-- The names that each call accepts, and the words that an argument may be. Checking and
-- completion both read them here.
local fields = {}

local function joined(first, second)
  return table.move(second, 1, #second, #first + 1, { table.unpack(first) })
end

local MESH = { "n", "nodes", "degree", "method" }

--- The options of each call, and of the tables nested in a problem.
fields.options = {
  problem = {
    "domain", "interfaces", "layers", "origin", "geometry", "beta", "gamma", "c", "capacity", "f",
    "exact", "derivative", "left", "right",
  },
  interface = { "at", "partition", "resistance", "jump", "flux_jump" },
  layer = {
    "thickness", "name", "beta", "gamma", "c", "capacity", "f", "exact", "derivative",
    "partition", "resistance", "jump", "flux_jump",
  },
  boundary = { "flux", "h", "ambient" },
  solve = joined(MESH, { "tol", "precision" }),
  interpolate = joined(MESH, { "precision" }),
  study = joined(MESH, { "precision", "norms" }),
  error = { "quantity", "against" },
  basis = { "degree", "interfaces", "beta", "precision" },
}

local SETS = { "node", "lobatto", "gauss", "interface", "linf" }

fields.choices = {
  geometry = { "slab", "cylinder", "sphere" },
  method = { "ife", "enriched", "fem" },
  precision = { "double", "quad" },
  quantity = { "value", "derivative", "flux" },
  side = { "-", "+" },
  points = SETS,
  basis_points = { "gauss", "lobatto" },
  norms = joined(SETS, { "l2", "h1", "energy" }),
}

return fields
