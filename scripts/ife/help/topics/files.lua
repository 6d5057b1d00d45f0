local samples = require "ife.help.samples"

return {
  title = "Files", order = 75,
  {
    name = "fig:save", usage = { "fig:save(path, {width =, height =, dpi =})" }, class = "figure",
    takes = "save_figure",
    summary = "Saves a figure as .svg, .pdf or .png, by the path's extension",
    text = "Every save returns the path. One that fails leaves an existing file intact.",
    options = {
      { "width", "in proportion", "in inches" },
      { "height", "in proportion, or what the panels need", "in inches" },
      { "dpi", "300", "a PNG's pixels an inch" },
    },
    example = 'ife.plot{sin, xlim = {0, pi}}:save("sine.svg", {width = 4})',
  },
  {
    name = "u:save", usage = { "u:save(path, {points =, title =})" }, class = "solution",
    takes = "save_solution", setup = samples.solution,
    summary = "Saves a solution's values as .csv or .json",
    text = "The numbers read back exactly.",
    options = {
      { "points", "a sample of every element", "a set of `?u:points`, or a list of positions" },
      { "title", "none", "the table's title" },
    },
    example = 'u:save("u.csv", {points = "node"})',
  },
  {
    name = "s:save", usage = { "s:save(path, {title =, digits =})" }, class = "study",
    takes = "save_study", setup = samples.study,
    summary = "Saves a study as .csv, .json, .md or .tex",
    options = {
      { "title", "a short description", "the table's title" },
      { "digits", "3", "the significant digits shown in Markdown and LaTeX" },
    },
    example = 's:save("errors.tex", {title = "Quadratic elements"})',
  },
}
