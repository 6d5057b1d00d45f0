-- The paper's examples, and problems made in their manner.
local paper = {}

--- The problem with the flux -sin x in every layer, which satisfies all extended jump conditions.
function paper.problem(interfaces, beta, fields)
  local all, exact, level = { interfaces = interfaces, beta = beta, gamma = 1, c = 1 }, {}, 0
  for k = 1, #beta do
    if k > 1 then level = level + (1 / beta[k - 1] - 1 / beta[k]) * cos(interfaces[k - 1]) end
    local constant = level
    exact[k] = function(x) return cos(x) / beta[k] + constant end
  end
  all.exact = exact
  for name, value in pairs(fields or {}) do all[name] = value end
  return ife.problem(all)
end

paper.one_interface = paper.problem({ pi / 6 }, { 1, 5 })
paper.two_interfaces = paper.problem({ pi / 6, pi / 6 + 0.06 }, { 1, 5, 100 })

return paper
