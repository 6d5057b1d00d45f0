-- Lesson 6: Where the paper's space stalls, and the enriched one does not

-- The paper's theorems need a smooth flux. Ordinary data do not give one. Here only the left layer
-- is heated, so the slope of the flux, which is c u - f, jumps at the interface.
p = ife.problem{interfaces = 1/3, beta = {1, 5}, c = 1, f = {1, 0}}
u = p:solve()
print(u:plot("flux"))

-- In the paper's space the flux is one polynomial across the interface element, and no polynomial
-- can follow that corner. At degree 4 we would hope for rates of 4 to 6. We get a warning instead,
-- and rates that are the same at every degree.
stalled = p:study{n = {4, 16, 64}, degree = 4,
  norms = {"linf", "gauss", "h1"}}
print(stalled)

-- The enriched space keeps the mesh, but gives each side of the interface its own polynomial. That
-- costs four more unknowns in all, and brings back the full order.
enriched = p:study{n = {4, 8, 16}, degree = 4,
  norms = {"linf", "gauss", "h1"}, method = "enriched"}
print(enriched)

-- Here is the error of the flux on one mesh of four elements. It gathers at the corner.
function flux_error(method)
  local v = p:solve{n = 4, degree = 4, method = method}
  return function(x) return v:flux(x) - u:flux(x) end
end
print(ife.plot{xlim = {0, 1}, ylabel = "flux error",
  {flux_error("ife"), label = "ife"},
  {flux_error("enriched"), label = "enriched"}})

-- So use "ife" to study the paper's method, and "enriched", or simply `p:solve()`, for a problem of
-- your own.
