local choices = require("ife.base.fields").choices

local SOIL = "p = ife.problem{domain = {0, 2}, beta = 1.5, capacity = 2e6, left = 8}\n"
local SIDED = { [2] = choices.side }

return {
  title = "Cycles", order = 65, setup = SOIL .. "r = p:harmonic{period = 86400}\n",
  {
    name = "p:harmonic", class = "problem", returns = "harmonic", takes = "harmonic", setup = SOIL,
    usage = { "r = p:harmonic{period = 86400}", "r = p:harmonic{omega = 2}" },
    aliases = { "cycle", "frequency" },
    summary = "Computes the periodic state under data that go as cos(omega t)",
    text = [[
It takes f, the data at the ends and the jumps as the amplitudes of cos(omega t), so none of them
may depend on t. The state is u = Re((r.real + i r.imag) exp(i omega t)). The problem must be
linear. If the data also have a mean, add the result of `p:solve` for that.]],
    options = {
      { "period", "required, or else `omega`", "the period of the data, such as a day" },
      { "omega", "2 pi / `period`", "the angular frequency" },
      { "tol", "1e-10", "the error allowed, relative to the largest amplitude, with no mesh" },
      { "n", "chosen to meet `tol`", "the number of elements in a uniform mesh" },
      { "nodes", "none", "a list of mesh points, including both ends, instead of `n`" },
      { "degree", "2 on a given mesh", "the polynomial degree, from 1 to 32" },
      { "method", '`"enriched"`', "the method to use on a given mesh; see `?p:solve`" },
    },
    example = "p:harmonic{period = 86400}",
  },
  {
    name = "harmonic",
    summary = "The result of `p:harmonic`, which prints amplitudes and lags at ends and interfaces",
    terms = {
      title = "Fields",
      { "real", "the solution that multiplies cos(omega t)" },
      { "imag", "the solution that multiplies -sin(omega t)" },
      { "omega", "the angular frequency" },
      { "period", "2 pi / omega" },
      { "estimate", "the estimated relative error, if the solver chose the mesh" },
      { "warnings", "a list of warning messages" },
    },
    example = "r.real(0.1), r.imag(0.1), r.real:flux(0)",
  },
  {
    name = "r:amplitude", usage = { "r:amplitude(x, side)" }, class = "harmonic", words = SIDED,
    summary = "Returns the amplitude of u at x",
    text = "`x` and `side` have the same meaning as in `?u(x)`.",
    example = "r:amplitude(0.1), r:amplitude({0, 0.5})",
  },
  {
    name = "r:lag", usage = { "r:lag(x, side)" }, class = "harmonic", words = SIDED,
    summary = "Returns the time by which u at x peaks after cos(omega t), from 0 to the period",
    text = "`x` and `side` have the same meaning as in `?u(x)`.",
    example = "r:lag(0.1) / 3600",
  },
  {
    name = "harmonic:plot", usage = { "r:plot{...}" }, class = "harmonic", returns = "figure",
    takes = "view",
    summary = "Plots the amplitude, and under it the lag, against x",
    text = "It takes the options of `?u:plot`. The lag is drawn without a jump at a whole period.",
    example = "r:plot{xlim = {0, 1}}",
  },
  {
    name = "harmonic:save", usage = { "r:save(path, {points =, title =})" }, class = "harmonic",
    takes = "save_solution",
    summary = "Saves the real and imaginary parts as .csv or .json",
    text = [[
It takes the options of `?u:save`. The file has the rows of each part in turn, with the extra column
`part`.]],
    example = 'r:save("cycle.csv", {points = {0, 0.1, 0.5}})',
  },
}
