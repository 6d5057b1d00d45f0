-- How fast do the nodal values converge?
--
-- The paper proves order p + 2 at the nodes and observes "sometimes even higher", whereas a fitted
-- mesh gives order 2p. Beyond degree 3, round-off hides the order in double precision, so we use
-- quad precision. We also put the interface at 1/3, which keeps the same relative position in its
-- element when n is multiplied by 4. At pi/6 that position would vary, and so would the error
-- constant.

local function problem(gamma)
  return ife.problem {
    interfaces = 1 / 3, beta = { 1, 5 }, gamma = gamma, c = 1,
    exact = { cos, function(x) return cos(x) / 5 + 0.8 * cos(1 / 3) end },
  }
end

local function order(gamma, degree)
  local n = degree < 8 and 8 or 4 -- stay above the round-off level of quad precision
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
