-- Lesson 6: A kink in the flux, and the enriched method

-- The theory of immersed elements assumes a smooth flux, which real data rarely give. Here only the
-- left layer is heated, so the slope of the flux, which is c u - f, jumps at the interface.
p = ife.problem{interfaces = 1/3, beta = {1, 5}, c = 1, f = {1, 0}}
u = p:solve()
print(u:plot("flux"))

-- With method "ife", the flux is one polynomial across the interface element, so it cannot follow
-- that kink. A smooth flux would give rates of 4 and 5 at degree 4. Instead we get a warning, and
-- low rates that do not improve with the degree.
stalled = p:study{n = {4, 16, 64}, degree = 4,
  norms = {"linf", "gauss", "h1"}}
print(stalled)

-- The enriched space keeps the mesh, but gives each side of the interface its own polynomial. That
-- costs four more unknowns in total, and restores the full order.
enriched = p:study{n = {4, 8, 16}, degree = 4,
  norms = {"linf", "gauss", "h1"}, method = "enriched"}
print(enriched)

-- Here is the error in the flux on a mesh of four elements. It is concentrated near the kink.
function flux_error(method)
  local v = p:solve{n = 4, degree = 4, method = method}
  return function(x) return v:flux(x) - u:flux(x) end
end
print(ife.plot{xlim = {0, 1}, ylabel = "flux error",
  {flux_error("ife"), label = "ife"},
  {flux_error("enriched"), label = "enriched"}})

-- Use method "ife" to study immersed elements themselves. For a problem of your own, use method
-- "enriched", or simply `p:solve()`.
