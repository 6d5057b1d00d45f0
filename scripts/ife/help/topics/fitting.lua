local DECAY = [[
fit = ife.fit{start = {a = 1, k = 1}, residuals = function(q)
  local misfits = {}
  for t, reading in ipairs{6.1, 3.6, 2.3, 1.3} do
    misfits[t] = q.a*exp(-q.k*t) - reading
  end
  return misfits
end}
]]

return {
  title = "Roots and fits", order = 68,
  {
    name = "ife.root", usage = { "x = ife.root(fn, a, b)" }, aliases = { "fzero", "bisection" },
    summary = "Finds a zero of a function that changes sign between `a` and `b`",
    text = [[
It uses Brent's method, and narrows the bracket as far as round-off allows. It is an error if `fn`
has the same sign at both ends, returns NaN, or changes sign at a pole or a clear jump. If `fn`
solves problems, you see only the warnings that it gives at the root.]],
    example = [[
function middle(k) return ife.problem{beta = k, c = 1, f = 1}:solve()(0.5) end
ife.root(function(k) return middle(k) - 0.1 end, 0.1, 10)]],
  },
  {
    name = "ife.fit", usage = { "fit = ife.fit{residuals = function(q) ... end, start = {k = 1}}" },
    returns = "fit", takes = "fit", aliases = { "regression", "lsqnonlin" },
    summary = "Finds the parameters that minimise a sum of squared residuals",
    text = [[
It uses the Levenberg-Marquardt method, which finds a local minimum. The parameters may have any
sizes. The model must work at the start; other values at which it raises an error or gives NaN are
avoided. You get a warning if the fit has not converged, or if the data do not determine a
parameter.]],
    options = {
      { "residuals", "required", "a function that takes a table of the parameters, and returns a "
        .. "list of the differences between the model and the readings" },
      { "start", "required", "a first guess for each parameter, by name" },
    },
    example = DECAY .. "fit",
  },
  {
    name = "fit", setup = DECAY,
    summary = "The result of `ife.fit`, which prints as a table",
    terms = {
      title = "Fields",
      { "values", "the fitted parameters, by name" },
      { "errors", "their standard errors, estimated from the scatter of the residuals. An error is "
        .. "infinite if the data do not determine the parameter, and NaN if there are only just "
        .. "enough residuals to determine the values" },
      { "rms", "the root mean square of the residuals" },
      { "warnings", "a list of warning messages, with those of the model at the fitted values" },
    },
    example = "fit.values.k, fit.errors.k",
  },
}
