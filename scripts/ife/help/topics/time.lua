local choices = require("ife.fields").choices

local SLAB = "p = ife.problem{interfaces = 0.5, beta = {1, 0.1}, left = 1}\n"

return {
  title = "Time", order = 64, setup = SLAB .. "h = p:evolve{initial = 0, times = {0.01, 0.1, 1}}\n",
  {
    name = "p:evolve", class = "problem", returns = "history", takes = "evolve", setup = SLAB,
    usage = { "h = p:evolve{initial = 0, times = {0.1, 1}}" },
    aliases = { "time", "transient", "heat" },
    summary = "The solution at given times, from initial values at t = 0",
    text = [[
It solves capacity u_t - (beta u')' + gamma u' + c u = f, and `h[k]` is the solution at `times[k]`.
`f` and `exact` may be functions or formulas in x and t, and end data in t alone; they may switch
on and off. The initial values need not agree with the end or interface conditions.
It chooses the steps, and without `n` or `nodes` the mesh, to meet `tol`.]],
    options = {
      { "times", "required", "when u is wanted: increasing, and not negative" },
      { "initial", "`exact` at t = 0", "u at t = 0: a coefficient, such as an earlier solution" },
      { "tol", "1e-6", "the error allowed in u at each time, as a share of its largest magnitude. "
        .. "On a given mesh, only that of the steps" },
      { "n", "chosen to meet `tol`", "the number of equal elements" },
      { "nodes", "none", "the points of any mesh, ends included, instead of `n`" },
      { "degree", "2 on a given mesh", "the polynomials' degree, from 1 to 32" },
      { "method", '`"enriched"`', "the space, on a given mesh; see `?p:solve`" },
    },
    example = [[
h = p:evolve{initial = 0, times = {0.01, 0.1, 1}}
h[2](0.5), h[2]:flux(0)
pulse = p:with{left = function(t) return t < 0.2 and 1 or 0 end};
pulse:evolve{initial = 0, times = {0.3}}[1](0.5)]],
  },
  {
    name = "history",
    summary = "What `p:evolve` returns: a list of solutions, one for each time",
    terms = {
      title = "Fields",
      { "times", "the times, so that `h[k]` is the solution at `h.times[k]`" },
      { "estimate", "the largest relative error at any of them, if the mesh was chosen" },
      { "warnings", "a list of what is doubtful, in words" },
    },
    example = "h.times[#h], h[#h]:integral()",
  },
  {
    name = "h:plot", usage = { "h:plot(what, {...})" }, class = "history", returns = "figure",
    takes = "view", words = { choices.plot },
    summary = "A figure with a curve for each time, or for six of them",
    text = "It takes the words and options of `?u:plot`. For other times, use `?ife.plot`.",
    example = "h:plot()",
  },
  {
    name = "h:save", usage = { "h:save(path, {points =, title =})" }, class = "history",
    takes = "save_solution",
    summary = "Saves the solutions at all the times as .csv or .json",
    text = [[
It takes the options of `?u:save`, and writes its rows for each time in turn, after a column `t`.]],
    example = 'h:save("history.csv", {points = {0, 0.5, 1}})',
  },
}
