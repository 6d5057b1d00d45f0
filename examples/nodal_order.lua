-- How fast do the nodal values converge?
--
-- The paper proves order p + 2 and sees "sometimes even higher", where a fitted mesh has 2p. Double
-- precision cannot tell beyond degree 3. Two things settle it. One is quad precision. The other is
-- an interface at 1/3, which keeps its place in its element when n is multiplied by 4; with
-- pi/6 that place wanders, and the error's constant with it.

local function problem(gamma)
  return ife.problem {
    interfaces = 1 / 3, beta = { 1, 5 }, gamma = gamma, c = 1,
    exact = { cos, function(x) return cos(x) / 5 + 0.8 * cos(1 / 3) end },
  }
end

local function order(gamma, degree)
  local n = degree < 8 and 8 or 4 -- even quad precision runs out
  local study = problem(gamma):study {
    n = { n, 4 * n }, degree = degree, norms = { "node" }, precision = "quad",
  }
  return study.rates.node, study.rows[2].node
end

print("degree    with convection    without")
print("          order  error       order  error")
for degree = 2, 8 do
  local with, error_with = order(1, degree)
  local without, error_without = order(0, degree)
  print(("%6d    %5.2f  %.1e     %5.2f  %.1e"):format(degree, with, error_with, without,
    error_without))
  assert(abs(with - (degree + 2)) < 0.5)
  assert(abs(without - min(degree + 3, 2 * degree)) < 0.5)
end

print [[

The order is p + 2 with convection, so the paper's bound is sharp. Without it, the order is p + 3
(or 2p, if that is less). Neither reaches the 2p of a fitted mesh from degree 4 on; method
"enriched" does.]]
