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
      { "n", "chosen to meet `tol`", "the number of equal elements" }, NODES, DEGREE,
      { "method", '`"ife"` on a given mesh', '`"ife"`, `"enriched"` or `"fem"`' },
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
      { "n", "required, or `nodes`", "the number of equal elements" }, NODES, DEGREE, METHOD,
      PRECISION,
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
      { "n", "required, or `nodes`", "a list of element counts, or one with a list of degrees" },
      { "nodes", "none", "meshes given by their points, instead of `n`" },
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
      { "rows", "a list with `n`, `h` and each norm's error, as in `s.rows[1].l2`" },
      { "rates", "least-squares slopes by norm, as in `s.rates.l2`; nil where none can be fitted" },
    },
    example = "s.rates",
  },
}
