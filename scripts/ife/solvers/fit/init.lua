-- ife.fit: nonlinear least squares over named parameters.
local check = require "ife.base.check"
local diagnostics = require "ife.solvers.fit.diagnostics"
local fields = require "ife.base.fields"
local minimise = require "ife.solvers.fit.minimise"
local objective = require "ife.solvers.fit.objective"
local result = require "ife.results.fit"

local fit = {}

-- The names in alphabetical order, so that a fit is the same in every run, and their values.
local function read_start(start)
  if not check.is_plain(start) or next(start) == nil then
    check.fail("start is %s; give each parameter a first guess, as in start = {k = 1}",
      check.show(start))
  end
  local names, values = {}, {}
  for name, value in pairs(start) do
    if type(name) ~= "string" then
      check.fail("start: %s has no name; name each parameter, as in start = {k = 1}",
        check.show(value))
    end
    names[#names + 1] = name
  end
  table.sort(names)
  for j, name in ipairs(names) do values[j] = check.number("start." .. name, start[name]) + 0.0 end
  return names, values
end

--- ife.fit{residuals =, start =}
---@param options table
---@return ife.Fit
function fit.solve(options)
  options = check.options("ife.fit", options, fields.options.fit)
  if not check.is_callable(options.residuals) then
    check.fail("residuals is %s; it must be a function that takes the parameters and returns a "
      .. "list, as in function(q) return {q.k - 1, q.k - 2} end", check.show(options.residuals))
  end
  local model = objective.new(options.residuals, read_start(options.start))
  local minimum = minimise.run(model)
  local count = #minimum.point.residuals
  return result.new {
    names = model.names, values = minimum.point.x, errors = minimum.errors, count = count,
    rms = minimum.point.norm / math.sqrt(count),
    warnings = diagnostics.of(model, minimum):announce(),
  }
end

return fit
