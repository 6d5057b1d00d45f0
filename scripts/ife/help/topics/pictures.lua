local choices = require("ife.fields").choices
local samples = require "ife.help.samples"

local VIEW = {
  { "title", "a short description", "the text over the plot" },
  { "xlabel", "what the axis shows", "the text along the x axis" },
  { "ylabel", "what the axis shows", "the text along the y axis" },
  { "xlim", "all of the data", "the range `{from, to}` of x to show" },
  { "ylim", "all of the data", "the range of y to show" },
  { "log", '`"none"`, except for a study', 'the log axes: `"x"`, `"y"`, `"xy"` or `"none"`' },
}
local WHAT = { "what", '`"value"`', "what to draw of a solution; see `?u:plot`",
  words = choices.plot }
local X = { "x", "1, 2, 3, ...", "the points' positions" }
local Y = { "y", "none", "a list of values, to draw as points; NaN leaves a gap" }

local function with_view(options)
  return table.move(VIEW, 1, #VIEW, #options + 1, options)
end

return {
  title = "Pictures", order = 70,
  {
    name = "u:plot", usage = { "u:plot(what, {title =, xlim =, ...})" }, class = "solution",
    returns = "figure", takes = "view", words = { choices.plot }, setup = samples.solution,
    summary = "A figure of the solution, its flux or their errors",
    text = "Either argument may be left out.",
    terms = {
      title = "What",
      { '"value"', "u, the default" },
      { '"flux"', "beta u'" },
      { '"error"', "u minus `exact`, with the Lobatto points marked" },
      { '"flux_error"', "the error in the flux, with the Gauss points marked" },
    },
    options = VIEW,
    example = 'u:plot("flux_error", {xlim = {0, 0.5}})',
  },
  {
    name = "B:plot", usage = { 'B:plot("lobatto", {...})', 'B:plot("legendre", {...})' },
    class = "basis", returns = "figure", takes = "view", words = { choices.family },
    setup = samples.basis,
    summary = "A figure of one family, by default the Lobatto polynomials",
    text = "It takes the options of `?u:plot`.",
    example = 'B:plot("legendre")',
  },
  {
    name = "s:plot", usage = { "s:plot{...}" }, class = "study", returns = "figure", takes = "view",
    setup = samples.study,
    summary = "A figure of the errors, on log axes with reference slopes",
    text = "It takes the options of `?u:plot`.",
    example = "s:plot()",
  },
  {
    name = "ife.plot", returns = "figure", takes = "plot", lists = "series",
    usage = { "ife.plot{series, series, ..., title =, ...}", "ife.plot{figure, figure, ...}",
      'ife.plot(xs, ys, "r--o", ..., {title =, ...})' },
    summary = "A figure of any mix of functions, solutions and points",
    text = [[
See `?series` for what can be listed. Figures that are listed go side by side.

Series may also be arguments, as in MATLAB: `ife.plot(sin, cos)`, `ife.plot(ys)`,
`ife.plot(x1, y1, x2, y2)`, `ife.plot(xs, f)` or `ife.plot(u, "flux")`. A style follows its series,
and a table of options comes last. A lone list of one or two numbers is drawn as level lines, and a
longer one as data.]],
    options = with_view { { "interfaces", "a solution's", "positions to mark" }, WHAT, X, Y },
    example = 'ife.plot{sin, "x - x^3/6", xlim = {0, pi}}',
  },
  {
    name = "series", takes = "series",
    usage = { "{f, label =, style =}", "{u, what =}", "{x = {...}, y = {...}}" },
    summary = "One curve or set of points in `ife.plot`",
    text = [[
It is a function, a formula, a number or a solution, alone or in a table with options; or one
function for each layer; or a table of points. With `x`, a function is drawn at those positions.

A line specification joins any of a colour (`b r g m y c k`), a line (`- -- :`) and a marker
(`o . s ^ d v x + *`).]],
    options = {
      { "label", "its formula or name", "its text in the legend" },
      { "style", '`"line"`, or `"points"` for points',
        '`"line"`, `"dashed"`, `"points"`, `"both"` or a line specification such as `"r--o"`' },
      WHAT, X, Y,
    },
    example = [[
data = {x = {0, 1, 2}, y = {0, 1.1, 3.9}, label = "measured"}
ife.plot{{"x^2", style = "dashed"}, data}]],
  },
  {
    name = "figure",
    summary = "What every plot returns",
    text = "Printing it draws it in the terminal, fitted to the window.",
    example = [[
fig = ife.plot{cos, xlim = {0, 2*pi}}
print(fig)]],
  },
}
