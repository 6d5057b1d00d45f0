-- The `ife` table and the globals that every script sees.
require "ife.recording" -- before anything can keep math's functions as they were
require "ife.base.decimal_point"
require "ife.methods"

for name, value in pairs(math) do
  -- math.type would hide Lua's own type.
  if _G[name] == nil then _G[name] = value end
end

local ife = { problem = require("ife.problem").new }

--- The generalized Legendre and Lobatto families on [-1, 1].
---@param options { degree: integer?, interfaces: any, beta: any, precision: string? }?
---@return ife.Basis
function ife.basis(options) return require("ife.solvers.basis").solve(options) end

--- A figure of any mix of functions, solutions and points.
---@param ... any one table of series and options, or arguments as MATLAB's plot takes them
---@return Figure
function ife.plot(...) return require("ife.plot").any(...) end

for name, work in pairs(ife) do
  ife[name] = require("ife.base.arguments").counted("ife." .. name, work)
end

_G.ife = ife

return ife
