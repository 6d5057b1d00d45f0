-- What the error norms are called in figures and in saved tables.
local NAMES = {
  node = { text = "nodes", tex = "$\\|e_h\\|_{\\mathrm{node}}$" },
  linf = { text = "L∞", tex = "$\\|e_h\\|_{L^\\infty}$" },
  max = { text = "max", tex = "$\\max|e_h|$" },
  lobatto = { text = "Lobatto", tex = "$\\|e_h\\|_{\\mathrm{Lob}}$" },
  gauss = { text = "Gauss flux", tex = "$\\|\\beta e_h'\\|_{\\mathrm{Gau}}$" },
  interface = { text = "interfaces", tex = "$\\|e_h\\|_{\\mathrm{int}}$" },
  l2 = { text = "L²", tex = "$\\|e_h\\|_{L^2}$" },
  h1 = { text = "H¹", tex = "$|e_h|_{H^1}$" },
  energy = { text = "energy", tex = "$\\|e_h\\|_{E}$" },
}

-- A norm of the user's own is called by its name.
return setmetatable(NAMES, { __index = function(_, name)
  return type(name) == "string" and { text = name } or nil
end })
