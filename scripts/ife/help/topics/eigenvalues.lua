local choices = require("ife.fields").choices

local WELL = "p = ife.problem{domain = {-4, 4}, interfaces = {-1, 1}, c = {30, 0, 30}}\n"

return {
  title = "Eigenvalues", order = 62, setup = WELL .. "e = p:eigs{count = 3}\n",
  {
    name = "p:eigs", class = "problem", returns = "spectrum", takes = "eigs", setup = WELL,
    usage = { "e = p:eigs{count = 6}", "e = p:eigs{count = 6, n = 100, degree = 3}" },
    aliases = { "eigenvalues", "modes" },
    summary = "The lowest eigenvalues, and their modes",
    text = [[
They solve -(beta u')' + gamma u' + c u = lambda capacity u, with the problem's geometry, ends and
interface conditions. Sources, end values and jumps count as zero. None is skipped or doubled,
however close they lie. Without `n` or `nodes` it chooses the mesh to meet `tol`.]],
    options = {
      { "count", "6", "how many, up to 10000" },
      { "n", "chosen to meet `tol`", "the number of equal elements" },
      { "nodes", "none", "the points of any mesh, ends included, instead of `n`" },
      { "degree", "2 on a given mesh", "the polynomials' degree, from 1 to 32" },
      { "method", '`"enriched"`', "the space, on a given mesh; see `?p:solve`" },
      { "tol", "1e-10", "without a mesh, the relative error allowed in each eigenvalue" },
    },
    example = [[
e = p:eigs{count = 3}
e.values[1], e.modes[1](0)]],
  },
  {
    name = "spectrum",
    summary = "What `p:eigs` returns; it prints as a table",
    terms = {
      title = "Fields",
      { "values", "the eigenvalues, in increasing order. One within round-off of 0 is 0" },
      { "modes", "a solution for each. The integral of capacity u^2 x^m is 1, and u is positive "
        .. "where it first rises from the left" },
      { "estimate", "the largest relative error of a value, if the mesh was chosen" },
      { "warnings", "a list of what is doubtful, in words" },
    },
    example = "e.values[2] - e.values[1]",
  },
  {
    name = "e:plot", usage = { "e:plot(what, {...})" }, class = "spectrum", returns = "figure",
    takes = "view", words = { choices.plot_modes },
    summary = 'A figure of the first six modes, or with `"flux"` of their fluxes',
    text = "It takes the options of `?u:plot`. For other modes, list them in `?ife.plot`.",
    example = "e:plot{xlim = {-2, 2}}",
  },
  {
    name = "e:save", usage = { "e:save(path, {points =, title =})" }, class = "spectrum",
    takes = "save_solution",
    summary = "Saves the eigenvalues and modes as .csv or .json",
    text = [[
It takes the options of `?u:save`, and writes its rows for each mode in turn, after the columns
`mode` and `eigenvalue`.]],
    example = 'e:save("modes.csv", {points = {-1, 0, 1}})',
  },
}
