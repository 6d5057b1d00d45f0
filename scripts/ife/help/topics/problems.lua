local LAYER = "the problem's value"
local JUMP = "derived from `exact`, or 0"
local PARTITION = { "partition", "1", "the ratio of u on the right to u on the left" }
local RESISTANCE = { "resistance", "0", "contact resistance; u jumps by this times the flux" }
local U_JUMP = { "jump", JUMP, "a prescribed jump in u" }
local FLUX_JUMP = { "flux_jump", JUMP, "a prescribed jump in the flux" }
local VALUE = { "value", "none", "u at a Stefan front, such as the melting point" }
local LATENT = { "latent", "none", "the latent heat per unit volume at a Stefan front" }

return {
  title = "Problems", order = 20,
  {
    name = "ife.problem", usage = { "p = ife.problem{interfaces =, beta =, f =, ...}" },
    returns = "problem", takes = "problem",
    summary = "Describes a problem on an interval that is divided into layers",
    text = [[
The equation is

    capacity u_t - (beta u')' + gamma u' + c u = f

and the flux is defined as beta u'. Both u and the flux are continuous unless you specify other
interface conditions. See `?coefficient` for the ways to write beta, gamma, c, capacity, f and
exact.

If you give `exact`, then the source, boundary values and jumps that you leave out are derived from
it. You get a warning if your data contradict `exact`, or if a derived jump is larger than
round-off, since that usually indicates a mistake.]],
    options = {
      { "domain", "`{0, 1}`", "the interval `{a, b}`, which may be `?infinite`" },
      { "interfaces", "none", "a position, or an increasing list of positions and `?interface` "
        .. "tables", lists = "interface" },
      { "layers", "none", "a list of `?layer` tables, instead of `domain` and `interfaces`",
        lists = "layer" },
      { "origin", "0", "the position at which the first of the `layers` starts" },
      { "geometry", '`"slab"`', '`"slab"`, `"cylinder"` or `"sphere"`. The diffusion term '
        .. "is `-(x^m beta u')' / x^m`, with m = 0, 1 or 2 respectively" },
      { "beta", "1", "the diffusion coefficient, which must be positive" },
      { "gamma", "0", "the convection coefficient" },
      { "c", "0", "the reaction coefficient" },
      { "capacity", "1", "the coefficient of the time derivative u_t" },
      { "f", "derived from `exact`, or 0", "the source" },
      { "exact", "none", "the exact solution, against which errors are measured" },
      { "derivative", "derived from `exact`", "u', which is needed if `exact` cannot be traced" },
      { "left", "the value of `exact`, or 0", "u at the left end, or a `?boundary` table. At "
        .. "the centre of a cylinder or sphere it is `{flux = 0}`", takes = "boundary" },
      { "right", "the value of `exact`, or 0", "u at the right end, or a `?boundary` table",
        takes = "boundary" },
      { "periodic", "`false`", "whether the two ends are joined; see `?periodic`" },
      { "unknown", "none", "a name for the solution, which lets the data depend on it; see "
        .. "`?nonlinear`" },
    },
    example = [[
p = ife.problem{interfaces = 0.3, beta = {1, 5}, f = 1, right = {flux = 0}}
p]],
  },
  {
    name = "coefficient",
    summary = "The ways to write beta, gamma, c, capacity, f, exact and derivative",
    text = [[
A function is evaluated again at each solve, so it sees the current values of the variables that it
uses. A formula can use global variables. See `?nonlinear` for data that depend on the solution.]],
    terms = {
      title = "Forms",
      { "2.5", "a number" },
      { "function(x) return 1 + x end", "a function of x" },
      { '"1 + x^2"', "a formula in x" },
      { "u", "a `?curve`, such as an earlier solution" },
      { '{1, "exp(x)"}', "a list with one of these forms for each layer" },
    },
    example = [[
p = ife.problem{interfaces = 0.5, beta = {1, "1 + x^2"}, f = sin}
p:solve()(0.5)]],
  },
  {
    name = "interface", usage = { "interfaces = {{at =, partition =, resistance =, ...}, ...}" },
    takes = "interface",
    summary = "An interface at which u or the flux jumps, or which moves",
    text = [[
If a- and a+ denote the left and right sides of the interface, the conditions are

    flux(a+) = flux(a-) + flux_jump
    u(a+)    = partition * u(a-) + resistance * flux(a-) + jump

Each may also be a function of t, or of the unknown; see `?nonlinear`. See `?moving` for an
interface that moves.]],
    options = {
      { "at", "required", "the position of the interface, or its path as a function of t" },
      PARTITION, RESISTANCE, U_JUMP, FLUX_JUMP, VALUE, LATENT,
    },
    example = [[
p = ife.problem{interfaces = {{at = 0.4, resistance = 0.5}}, right = 1}
u = p:solve()
u(0.4, "-"), u(0.4, "+")]],
  },
  {
    name = "layer", usage = { "layers = {{thickness =, name =, beta =, ...}, ...}" },
    takes = "layer",
    summary = "One entry in the `layers` of a problem",
    text = "The last six fields describe the interface on the layer's right; see `?interface`.",
    options = {
      { "thickness", "required", "the thickness of the layer. It may be `huge` for the last one, "
        .. "and 0 next to a Stefan front" },
      { "name", "none", "a name to show in summaries and plots" },
      { "beta", LAYER, "the diffusion coefficient" },
      { "gamma", LAYER, "the convection coefficient" },
      { "c", LAYER, "the reaction coefficient" },
      { "capacity", LAYER, "the coefficient of the time derivative u_t" },
      { "f", LAYER, "the source" },
      { "exact", LAYER, "the exact solution" },
      { "derivative", LAYER, "the derivative of the exact solution" },
      PARTITION, RESISTANCE, U_JUMP, FLUX_JUMP, VALUE, LATENT,
    },
    example = [[
wall = ife.problem{left = 20, right = -5, layers = {
  {name = "brick", thickness = 0.2, beta = 0.8},
  {name = "wool", thickness = 0.1, beta = 0.04},
}}
wall:solve():flux(0)]],
  },
  {
    name = "problem",
    summary = "The object that `ife.problem` returns",
    text = [[
You can read its fields, as in `p.beta`, but you cannot change them. Printing it shows the equation,
the layers and the data that were derived from `exact`.

A field reads as you gave it, and one that you left out reads as its default. With `layers`, you can
also read `domain`, `interfaces` and a list of each coefficient that the layers give. An interface
with conditions reads as an `?interface` table, and any other as its position. A source or an end
value that is derived from `exact` reads as nil. `pairs(p)` lists only the fields that you gave.]],
    example = [[
p = ife.problem{layers = {{thickness = 1}, {thickness = 2, beta = 5}}}
p.beta, p.domain, p.interfaces, p.c]],
  },
  {
    name = "p:with", usage = { "p:with{c = 10, ...}" }, class = "problem",
    returns = "problem", takes = "problem",
    summary = "Returns a copy of the problem with some fields changed",
    text = "It takes the fields of `?ife.problem`. Set a field to `false` to remove it.",
    example = [[
p = ife.problem{interfaces = 0.3, beta = {1, 5}, f = 1}
for _, c in ipairs{0, 10, 100} do print(c, p:with{c = c}:solve()(0.5)) end]],
  },
}
