local samples = require "ife.help.samples"

local NODES = { "nodes", "none", "the points of any mesh, ends included, instead of `n`" }
local DEGREE = { "degree", "2", "the polynomials' degree, from 1 to 32" }
local METHOD = { "method", '`"ife"`', "the space; see `?p:solve`" }
local PRECISION = { "precision", '`"double"`', '`"double"`, or `"quad"` for about 33 digits' }

return {
  title = "Solving", order = 30, setup = samples.problem,
  {
    name = "p:solve", class = "problem", returns = "solution", takes = "solve",
    usage = { "u = p:solve{n = 8, degree = 2}", "u = p:solve{tol = 1e-10}", "u = p:solve()" },
    summary = "Solves the steady problem",
    text = [[
With `n` or `nodes` it uses that mesh, wherever the interfaces fall. Without them it chooses the
mesh, the degree and the space to meet `tol`, and `u.estimate` is the error that it reached.]],
    terms = {
      title = "Spaces",
      { '"ife"', "immersed elements: shape functions that meet the interface conditions. They "
        .. "reach full order where the flux is smooth" },
      { '"enriched"', "the same mesh, with a polynomial of its own on each piece of an interface "
        .. "element. Full order on any piecewise smooth data" },
      { '"fem"', "plain polynomials that ignore the interfaces, for comparison" },
    },
    options = {
      { "n", "chosen to meet `tol`", "the number of equal elements" }, NODES,
      { "degree", "2 on a given mesh, else chosen", DEGREE[3] },
      { "method", '`"ife"` on a given mesh, else `"enriched"`', "one of the spaces" },
      { "tol", "1e-10", "without a mesh, the error allowed in u and in the flux, as a share of "
        .. "their largest magnitudes" },
      PRECISION,
    },
    example = [[
p:solve{n = 8, degree = 2}
p:solve{tol = 1e-8}.estimate]],
  },
  {
    name = "p:interpolate", class = "problem", returns = "solution", takes = "interpolate",
    usage = { "p:interpolate{n = 8, degree = 2}" },
    summary = "The interpolant of `exact`, as a solution",
    text = [[
It is the expansion of `exact` in each element's generalized Lobatto polynomials, cut off at
`degree`. The computed solution is closer to it than either is to `exact`.]],
    options = {
      { "n", "required, unless `nodes` is given", "the number of equal elements" },
      NODES, DEGREE, METHOD, PRECISION,
    },
    example = [[
u = p:solve{n = 8}
u:error("h1"), u:error("h1", {against = p:interpolate{n = 8}})]],
  },
  {
    name = "p:study", class = "problem", returns = "study", takes = "study",
    usage = { "s = p:study{n = {8, 16, 32}, degree = 2}", "p:study{n = 4, degree = {2, 4, 6}}" },
    summary = "Tabulates errors over meshes or degrees, with rates of convergence",
    text = [[
Entries at the round-off floor are marked, and left out of the rates. Without `exact` the errors
are against a much finer solution, and the table says so.]],
    options = {
      { "n", "`{8, 16, 32, 64}`", "a list of element counts; or one, 8 by default, with a list of "
        .. "degrees" },
      { "nodes", "none", "a list of meshes given by their points, instead of `n`" },
      { "degree", "2", "a degree, or a list of them" }, METHOD, PRECISION,
      { "norms", "the six of `u:errors()`", "the columns: any of the names in `?u:error`" },
    },
    example = 'p:study{n = {8, 16, 32}, degree = 2, norms = {"linf", "lobatto", "gauss"}}',
  },
  {
    name = "study", setup = samples.study,
    summary = "What `p:study` returns; it prints as a table",
    terms = {
      title = "Fields",
      { "rows", "a list with `n`, `h`, `degree` and each norm's error, as in `s.rows[1].l2`; "
        .. "`s.rows[1].floor.l2` is true if that is at round-off" },
      { "rates", "least-squares slopes by norm, as in `s.rates.l2`; nil where none can be fitted" },
      { "predicted", "the orders that the theory gives, by norm" },
      { "norms", "the columns' names, in order" },
      { "varies", '`"n"` or `"degree"`' },
      { "title", "the table's heading" },
      { "notes", "the remarks under it" },
      { "warnings", "a list of strings, as for a solution" },
    },
    example = "s.rates",
  },
}
