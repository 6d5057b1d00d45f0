-- A curve as a sheet: its value and derivative at chosen points.
local check = require "ife.base.check"
local curve = require "ife.results.curve"
local fields = require "ife.base.fields"
local save = require "ife.save"

--- c:save(path, options)
---@param c ife.Curve
---@param path string
---@param options? {title: string?, points: number[]?}
---@return string path
return function(c, path, options)
  local state = curve.state(c, 'c:save("c.csv")')
  options = check.options("save", options, fields.options.save_solution)
  local xs, slopes = options.points, {}
  local values
  if xs == nil then
    xs, values = curve.call("tabulate", state.native)
  else
    check.list("points", xs, "positions")
    values = c(xs)
  end
  -- Of two rows at a jump, the first is from the left.
  for i, x in ipairs(xs) do
    slopes[i] = state.native:at(x, 1, not options.points and xs[i + 1] == x)
  end
  return save.sheet({ kind = "curve", facts = { { "domain", state.domain } }, columns = {
    { name = "x", values = xs }, { name = "value", values = values },
    { name = "derivative", values = slopes },
  } }, path, options)
end
