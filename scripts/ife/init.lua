-- The `ife` table and the globals that every script sees.
local recording = require "ife.recording" -- before anything can keep math's functions as they were
require "ife.base.decimal_point"
require "ife.methods"

local counted = require("ife.base.arguments").counted

local function math_of_tables(...) return require("ife.results.curve_math").call(...) end
recording.set_handler(math_of_tables)

--- -1, 0 or 1; or of a curve, a curve.
---@param x number|ife.Curve
---@return number|ife.Curve
function math.sign(x) -- luacheck: ignore 142 122
  if type(x) == "table" then return math_of_tables("sign", nil, x) end
  if type(x) ~= "number" then require("ife.base.check").number("the argument of sign", x) end
  return x > 0 and 1 or x < 0 and -1 or x >= 0 and 0 or x
end

for _, name in ipairs { "linspace", "logspace" } do
  _G[name] = counted(name, function(a, b, n) return require("ife.base.lists")[name](a, b, n) end)
end

for name, value in pairs(math) do
  -- math.type would hide Lua's own type.
  if _G[name] == nil then _G[name] = value end
end

local ife = { problem = require("ife.problem").new }

--- Coupled equations, with an entry for each unknown.
---@param given table
---@return ife.System
function ife.system(given) return require("ife.problem.system").new(given) end

--- The generalized Legendre and Lobatto families on [-1, 1].
---@param options { degree: integer?, interfaces: any, beta: any, precision: string? }?
---@return ife.Basis
function ife.basis(options) return require("ife.solvers.basis").solve(options) end

--- A matrix with these rows.
---@param rows number[][]|number[] a plain list of numbers is a single column
---@return ife.Matrix
function ife.matrix(rows) return require("ife.results.matrix").read(rows) end

--- A curve through data, or from a function.
---@param given table
---@return ife.Curve
function ife.curve(given) return require("ife.solvers.curve").curve(given) end

--- A figure of any mix of functions, solutions and points.
---@param ... any one table of series and options, or arguments as MATLAB's plot takes them
---@return Figure
function ife.plot(...) return require("ife.plot").any(...) end

--- A zero of a function that changes sign between a and b.
---@param fn fun(x: number): number
---@param a number
---@param b number
---@return number
function ife.root(fn, a, b) return require("ife.solvers.root").solve(fn, a, b) end

--- The parameters that minimise the sum of the squares of a list of residuals.
---@param options { residuals: (fun(q: table): number[]), start: table<string, number> }
---@return ife.Fit
function ife.fit(options) return require("ife.solvers.fit").solve(options) end

--- A table from a delimited text file, or from a file that ife saved.
---@param path string
---@param options table? separator, decimal, skip, header and dates, in place of what is detected
---@return ife.Table
function ife.read(path, options) return require("ife.data.read").file(path, options) end

--- A table of the user's own rows.
---@param rows table a list of rows, and perhaps the names of the `columns`
---@return ife.Table
function ife.table(rows) return require("ife.data.rows")(rows) end

for name, work in pairs(ife) do
  ife[name] = counted("ife." .. name, work)
end

_G.ife = ife

return ife
