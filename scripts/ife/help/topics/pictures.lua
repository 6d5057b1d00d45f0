local choices = require("ife.base.fields").choices
local samples = require "ife.help.samples"
local view_options = require "ife.help.view_options"

local WHAT = { "what", '`"value"`', "what to draw of a solution; see `?u:plot`",
  words = choices.plot }
local X = { "x", "1, 2, 3, ...", "the positions of the points" }
local Y = { "y", "none", "a list of values; NaN leaves a gap" }

return {
  title = "Plots", order = 70,
  {
    name = "u:plot", usage = { "u:plot(what, {title =, xlim =, ...})" }, class = "solution",
    returns = "figure", takes = "view", words = { choices.plot }, setup = samples.solution,
    summary = "Plots the solution, its flux or their errors",
    text = "Either argument may be left out.",
    terms = {
      title = "What",
      { '"value"', "u, the default" },
      { '"flux"', "beta u'" },
      { '"error"', "u minus `exact`, with the Lobatto points marked" },
      { '"flux_error"', "the error in the flux, with the Gauss points marked" },
    },
    options = view_options.after {},
    example = 'u:plot("flux_error", {xlim = {0, 0.5}})',
  },
  {
    name = "B:plot", usage = { 'B:plot("lobatto", {...})', 'B:plot("legendre", {...})' },
    class = "basis", returns = "figure", takes = "plot_basis", words = { choices.family },
    setup = samples.basis,
    summary = "Plots the Lobatto polynomials (the default) or the Legendre polynomials",
    text = "It draws phi_0 to phi_(p+1), or L_0 to L_p.",
    options = view_options.after {
      { "scaled", "false", "whether to divide each by its largest magnitude. Otherwise those of "
        .. "high degree are too small to see" },
    },
    example = 'B:plot("lobatto", {scaled = true})',
  },
  {
    name = "s:plot", usage = { "s:plot{...}" }, class = "study", returns = "figure", takes = "view",
    setup = samples.study,
    summary = "Plots the errors of a study",
    text = [[
Errors are drawn against n on logarithmic axes with a reference slope for each order, or against the
degree with a logarithmic y axis. Errors at the round-off level are drawn as open circles. It takes
the options of `?u:plot`.

`ife.plot{s1, s2}` draws several studies together. Each may be written `{s, label =, style =}`.]],
    example = 's:plot()\nife.plot{s, p:study{n = {8, 16, 32}, method = "fem", norms = "l2"}}',
  },
  {
    name = "ife.plot", returns = "figure", takes = "plot", lists = "series",
    usage = { "ife.plot{series, series, ..., title =, ...}", "ife.plot{figure, figure, ...}",
      "ife.plot{study, study, ...}", "ife.plot{x =, y =, z =}",
      'ife.plot(xs, ys, "r--o", ..., {title =, ...})' },
    summary = "Plots any combination of functions, solutions and points",
    text = [[
See `?series` for what you can list. If you list up to 12 figures instead, they become the panels of
one figure, and the only option is `title`. Studies are drawn together, as by `?s:plot`. With `z`,
it draws a colour map.

You can also pass the series as separate arguments, as in MATLAB. A table of options may come last,
and its `label` and `style` apply to the last series.]],
    terms = {
      title = "Arguments",
      { "sin, cos", "draws each function or solution" },
      { "ys", "draws three or more values against 1, 2, 3, ...; one or two numbers are drawn as "
        .. "horizontal lines" },
      { "x1, y1, x2, y2", "draws a line for each pair of lists" },
      { "xs, f", "draws a function, formula or solution at the given positions" },
      { 'u, v, "flux"', "draws that quantity for the preceding solutions" },
      { 'xs, ys, "o", sin, "r--"', "draws each series in the style that follows it" },
      { "fig1, fig2", "draws the figures as panels" },
    },
    options = view_options.after {
      { "interfaces", "those of the solutions", "the positions to mark as interfaces" }, WHAT, X, Y,
      { "z", "none", "the rows of a colour map, or a matrix: `z[j][i]` is the value at `x[i]` and "
        .. "`y[j]`, which are then increasing positions" },
      { "zlabel", "none", "the text beside a map's colour bar" },
      { "zlim", "all of z", "the range that a map's colours span" },
    },
    example = [[
ife.plot{sin, "x - x^3/6", xlim = {0, pi}}
ife.plot{x = {0, 1, 2}, y = {0, 1}, z = {{1, 2, 3}, {2, 4, 6}}}]],
  },
  {
    name = "series", takes = "series",
    usage = { "{f, label =, style =}", "{u, what =}", "{x = {...}, y = {...}}" },
    summary = "One curve or set of points in `ife.plot`",
    text = [[
A series is a function, a formula, a number or a solution, either alone or in a table with options.
It can also be a list with one function for each layer, or a table of points. If you give `x` with a
function, it is drawn at those positions.

A line specification combines a colour (`b r g m y c k`), a line style (`- -- :`) and a marker
(`o . s ^ d v x + *`), each of which is optional. The nearest colour of the palette is used.]],
    options = {
      { "label", "its formula or name", "its text in the legend" },
      { "style", '`"line"`, but `"points"` for lists of up to 50 values, or with x in no order',
        '`"line"`, `"dashed"`, `"points"`, `"both"` or a line specification such as `"r--o"`' },
      WHAT, X, Y,
    },
    example = [[
data = {x = {0, 1, 2}, y = {0, 1.1, 3.9}, label = "measured"}
ife.plot{{"x^2", style = "dashed"}, data}]],
  },
  {
    name = "figure",
    summary = "The result of every plotting function",
    text = "Printing a figure draws it in the terminal, fitted to the window.",
    example = [[
fig = ife.plot{cos, xlim = {0, 2*pi}}
print(fig)]],
  },
}
