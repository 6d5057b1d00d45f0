local choices = require("ife.base.fields").choices

local SLAB = "p = ife.problem{interfaces = 0.5, beta = {1, 0.1}, left = 1}\n"

return {
  title = "Time", order = 64, setup = SLAB .. "h = p:evolve{initial = 0, times = {0.01, 0.1, 1}}\n",
  {
    name = "p:evolve", class = "problem", returns = "history", takes = "evolve", setup = SLAB,
    usage = { "h = p:evolve{initial = 0, times = {0.1, 1}}" },
    aliases = { "time", "transient", "heat" },
    summary = "Solves the time-dependent problem from initial values at t = 0",
    text = [[
It solves capacity u_t - (beta u')' + gamma u' + c u = f, and `h[k]` is the solution at `times[k]`.
`f` and `exact` may depend on x and t, and boundary data may depend on t. They may switch abruptly.
The initial values do not have to satisfy the boundary or interface conditions. The time steps are
chosen to meet `tol`, and so is the mesh unless you give `n` or `nodes`.]],
    options = {
      { "times", "required", "an increasing list of output times, none of them negative" },
      { "initial", "`exact` at t = 0", "u at t = 0, in any form that a `?coefficient` can take" },
      { "tol", "1e-6", "the error allowed in u at each time, relative to its largest magnitude. "
        .. "On a given mesh it bounds only the error of the time stepping" },
      { "n", "chosen to meet `tol`", "the number of elements in a uniform mesh" },
      { "nodes", "none", "a list of mesh points, including both ends, instead of `n`" },
      { "degree", "2 on a given mesh", "the polynomial degree, from 1 to 32" },
      { "method", '`"enriched"`', "the method to use on a given mesh; see `?p:solve`" },
    },
    example = [[
h = p:evolve{initial = 0, times = {0.01, 0.1, 1}}
h[2](0.5), h[2]:flux(0)
pulse = p:with{left = function(t) return t < 0.2 and 1 or 0 end};
pulse:evolve{initial = 0, times = {0.3}}[1](0.5)]],
  },
  {
    name = "history",
    summary = "The result of `p:evolve`, which is a list with one solution for each time",
    terms = {
      title = "Fields",
      { "times", "the times, so that `h[k]` is the solution at `h.times[k]`" },
      { "estimate", "the largest estimated relative error, if the solver chose the mesh" },
      { "warnings", "a list of warning messages" },
    },
    example = "h.times[#h], h[#h]:integral()",
  },
  {
    name = "h:plot", usage = { "h:plot(what, {...})" }, class = "history", returns = "figure",
    takes = "view", words = { choices.plot },
    summary = "Plots the solution at each time, or at six of the times if there are more",
    text = "It takes the arguments of `?u:plot`. To draw other times, use `?ife.plot`.",
    example = "h:plot()",
  },
  {
    name = "h:save", usage = { "h:save(path, {points =, title =})" }, class = "history",
    takes = "save_solution",
    summary = "Saves the solutions at all the times as .csv or .json",
    text = [[
It takes the options of `?u:save`. The file has the rows of each time in turn, with the extra column
`t`.]],
    example = 'h:save("history.csv", {points = {0, 0.5, 1}})',
  },
}
