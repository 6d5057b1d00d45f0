-- The first lines of the examples in the help topics.
local samples = {}

samples.problem = [[
p = ife.problem{interfaces = 0.3, beta = {1, 5}, c = 1,
  exact = {"cos(x)", "cos(x)/5 + 0.8*cos(0.3)"}}
]]
samples.solution = samples.problem .. "u = p:solve{n = 4, degree = 2}\n"
samples.study = samples.problem .. "s = p:study{n = {8, 16, 32}, degree = 2}\n"
samples.basis = "B = ife.basis{degree = 3, interfaces = 0.15, beta = {1, 5}}\n"

return samples
