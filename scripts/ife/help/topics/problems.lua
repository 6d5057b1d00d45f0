local LAYER = "the problem's"
local JUMP = "from `exact`, else 0"
local PARTITION = { "partition", "1", "the ratio of u on the right to u on the left" }
local RESISTANCE = { "resistance", "0", "contact resistance: u jumps by this times the flux" }
local U_JUMP = { "jump", JUMP, "a given jump in u" }
local FLUX_JUMP = { "flux_jump", JUMP, "a given jump in the flux" }

return {
  title = "Problems", order = 20,
  {
    name = "ife.problem", usage = { "p = ife.problem{interfaces =, beta =, f =, ...}" },
    returns = "problem", takes = "problem",
    summary = "Describes a problem on an interval that interfaces cut into layers",
    text = [[
The equation is

    capacity u_t - (beta u')' + gamma u' + c u = f

and flux means beta u' everywhere. Both u and the flux are continuous unless an interface says
otherwise. See `?coefficient` for the ways to write beta, gamma, c, capacity, f and exact.

Whatever of `f`, the end values and the jumps you leave out is derived from `exact`. A derived jump
above round-off gets a warning, as it is usually a slip; so does data that contradicts `exact`.]],
    options = {
      { "domain", "`{0, 1}`", "the interval `{a, b}`" },
      { "interfaces", "none", "a position, or an increasing list of positions and `?interface` "
        .. "tables", lists = "interface" },
      { "layers", "none", "a list of `?layer` tables, instead of `domain` and `interfaces`",
        lists = "layer" },
      { "origin", "0", "where the first of `layers` starts" },
      { "geometry", '`"slab"`', '`"slab"`, `"cylinder"` or `"sphere"`: diffusion is '
        .. "`-(x^m beta u')' / x^m` with m = 0, 1, 2" },
      { "beta", "1", "the diffusion coefficient, above zero" },
      { "gamma", "0", "the convection coefficient" },
      { "c", "0", "the reaction coefficient" },
      { "capacity", "1", "the coefficient of u_t" },
      { "f", "from `exact`, else 0", "the source" },
      { "exact", "none", "the true solution, which errors are measured against" },
      { "derivative", "from `exact`", "u', for an `exact` that cannot be differentiated" },
      { "left", "the value of `exact`, else 0", "u at the left end, or a `?boundary` table; at "
        .. "the centre of a cylinder or sphere it is `{flux = 0}`", takes = "boundary" },
      { "right", "the value of `exact`, else 0", "u at the right end, or a `?boundary` table",
        takes = "boundary" },
    },
    example = [[
p = ife.problem{interfaces = 0.3, beta = {1, 5}, f = 1, right = {flux = 0}}
p]],
  },
  {
    name = "coefficient",
    summary = "The ways to write beta, gamma, c, capacity, f, exact and derivative",
    text = [[
Functions are read at each solve, so they see the current values of the variables that they use. A
formula sees the globals.]],
    terms = {
      title = "Forms",
      { "2.5", "a number" },
      { "function(x) return 1 + x end", "a function of x" },
      { '"1 + x^2"', "a formula in x" },
      { "u", "an earlier solution" },
      { '{1, "exp(x)"}', "a list of those, with one entry a layer" },
    },
    example = [[
p = ife.problem{interfaces = 0.5, beta = {1, "1 + x^2"}, f = sin}
p:solve()(0.5)]],
  },
  {
    name = "interface", usage = { "interfaces = {{at =, partition =, resistance =, ...}, ...}" },
    takes = "interface",
    summary = "An interface at which u or the flux jumps",
    text = [[
With a- and a+ its two sides:

    flux(a+) = flux(a-) + flux_jump
    u(a+)    = partition * u(a-) + resistance * flux(a-) + jump]],
    options = { { "at", "required", "its position" }, PARTITION, RESISTANCE, U_JUMP, FLUX_JUMP },
    example = [[
p = ife.problem{interfaces = {{at = 0.4, resistance = 0.5}}, right = 1}
u = p:solve()
u(0.4, "-"), u(0.4, "+")]],
  },
  {
    name = "layer", usage = { "layers = {{thickness =, name =, beta =, ...}, ...}" },
    takes = "layer",
    summary = "One layer of a problem that is given by thicknesses",
    text = "The last four fields describe the interface on the layer's right; see `?interface`.",
    options = {
      { "thickness", "required", "its width" },
      { "name", "none", "shown in summaries and plots" },
      { "beta", LAYER, "the diffusion coefficient" },
      { "gamma", LAYER, "the convection coefficient" },
      { "c", LAYER, "the reaction coefficient" },
      { "capacity", LAYER, "the coefficient of u_t" },
      { "f", LAYER, "the source" },
      { "exact", LAYER, "the true solution" },
      { "derivative", LAYER, "its derivative" },
      PARTITION, RESISTANCE, U_JUMP, FLUX_JUMP,
    },
    example = [[
wall = ife.problem{left = 20, right = -5, layers = {
  {name = "brick", thickness = 0.2, beta = 0.8},
  {name = "wool", thickness = 0.1, beta = 0.04},
}}
wall:solve():flux(0)]],
  },
  {
    name = "boundary", takes = "boundary",
    usage = { "left = g", "left = {flux = g}", "left = {h =, ambient =}" },
    summary = "The condition at an end, `left` or `right`",
    text = [[
A number gives u there, and `flux` gives beta u'. With `h`, the end exchanges with its
surroundings: beta du/dn = -h (u - ambient), where n points outward.]],
    options = {
      { "flux", "none", "beta u' at the end" },
      { "h", "none", "the transfer coefficient" },
      { "ambient", "from `exact`", "the value outside" },
    },
    example = [[
p = ife.problem{left = {flux = -1}, right = {h = 10, ambient = 20}}
p:solve()({0, 1})]],
  },
  {
    name = "problem",
    summary = "What `ife.problem` returns",
    text = [[
It never changes, and its fields can be read, as in `p.beta`. Printed, it shows the equation, the
layers and what was derived.]],
    example = [[
p = ife.problem{interfaces = 0.3, beta = {1, 5}, f = 1}
p.beta]],
  },
  {
    name = "p:with", usage = { "p:with{c = 10, ...}" }, class = "problem",
    returns = "problem", takes = "problem",
    summary = "A copy of the problem with some fields changed",
    text = "It takes the fields of `?ife.problem`. One that is set to `false` is left out.",
    example = [[
p = ife.problem{interfaces = 0.3, beta = {1, 5}, f = 1}
for _, c in ipairs{0, 10, 100} do print(c, p:with{c = c}:solve()(0.5)) end]],
  },
}
