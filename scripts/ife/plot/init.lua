-- The plots that users ask for. Each returns a figure.
return {
  any = require "ife.plot.any",
  basis = require "ife.plot.basis",
  history = require("ife.plot.sequence").history,
  solution = require("ife.plot.solution").one,
  solutions = require("ife.plot.solution").many,
  spectrum = require("ife.plot.sequence").spectrum,
  study = require("ife.plot.study").one,
  system = require "ife.plot.system",
  table = require "ife.plot.table",
}
