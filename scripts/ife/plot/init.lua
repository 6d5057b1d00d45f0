-- The plots that users ask for. Each returns a figure.
return {
  any = require "ife.plot.any",
  basis = require "ife.plot.basis",
  solution = require("ife.plot.solution").one,
  solutions = require("ife.plot.solution").many,
  study = require "ife.plot.study",
}
