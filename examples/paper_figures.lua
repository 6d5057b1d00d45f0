-- What do the paper's eight figures show?
--
--     ife examples/paper_figures.lua           draws them in the terminal
--     ife examples/paper_figures.lua FOLDER    saves them in FOLDER, as PDF, SVG and PNG
--
-- Figures 1 and 2 are the generalized bases. In the other six the error is nearly zero at the
-- marked points, even in an element that contains an interface. This is superconvergence.

local folder = ...

local function show(number, title, left, right)
  local figure = ife.plot{left, right, title = ("Figure %d. %s"):format(number, title)}
  if not folder then return print(tostring(figure) .. "\n") end
  for _, format in ipairs{"pdf", "svg", "png"} do
    print(figure:save(("%s/figure%d.%s"):format(folder, number, format)))
  end
end

local function show_bases(number, title, interfaces, beta)
  local B = ife.basis{degree = 3, interfaces = interfaces, beta = beta}
  show(number, title, B:plot("lobatto"), B:plot("legendre"))
end

-- Both examples have u = cos(x)/β plus a constant in each layer, so that the flux is -sin(x).
local function example(interfaces, beta, c)
  local exact, constant = {}, 0
  for layer, b in ipairs(beta) do
    if layer > 1 then constant = constant + (1/beta[layer - 1] - 1/b)*cos(interfaces[layer - 1]) end
    local shift = constant
    exact[layer] = function(x) return cos(x)/b + shift end
  end
  return ife.problem{interfaces = interfaces, beta = beta, gamma = 1, c = c, exact = exact}
end

local function show_errors(number, degree, interfaces, beta, c)
  local u = example(interfaces, beta, c):solve{n = 8, degree = degree}
  show(number, ("Degree %d, β = {%s}, γ = 1, c = %d"):format(degree, table.concat(beta, ", "), c),
    u:plot("error", {title = "Error"}), u:plot("flux_error", {title = "Flux error"}))
end

show_bases(1, "One interface, β = {1, 5}", {0.15}, {1, 5})
show_bases(2, "Two interfaces, β = {1, 5, 3}", {-0.15, 0.4}, {1, 5, 3})

show_errors(3, 1, {pi/6}, {1, 5}, 1)
show_errors(4, 2, {pi/6}, {1, 5}, 1)
show_errors(5, 3, {pi/6}, {1, 10}, 10)

for degree = 1, 3 do
  show_errors(5 + degree, degree, {pi/6, pi/6 + 0.06}, {1, 5, 100}, 1)
end
