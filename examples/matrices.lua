-- Lesson 9: The matrices, and how well conditioned they are

-- An element's stiffness matrix holds the integrals of beta phi_i' phi_j'. The flux of phi_n is the
-- Legendre polynomial L_(n-1), and those are orthogonal with the weight 1/beta. So the matrix is
-- diagonal, apart from the two nodal functions, even though beta jumps inside the element.
B = ife.basis{degree = 4, interfaces = 0.15, beta = {1, 5}}
print(B:stiffness())

-- In the assembled matrix, each node therefore meets only its two neighbours.
p = ife.problem{interfaces = 0.3, beta = {1, 5}}
print(p:assemble{n = 4, degree = 3}.stiffness:plot())

-- Standard elements lose that in the second element, which the interface cuts.
print(p:assemble{n = 4, degree = 3, method = "fem"}.stiffness:plot())

-- To compare the methods, we tabulate a measure of the matrix of eight linear elements while
-- something changes in the problem.
function compare(values, change, measure)
  local rows = {columns = {"x", "ife", "enriched", "fem"}}
  for i, x in ipairs(values) do
    rows[i] = {x}
    for k = 2, 4 do
      local mesh = {n = 8, degree = 1, method = rows.columns[k]}
      rows[i][k] = measure(p:with(change(x)):assemble(mesh).matrix)
    end
  end
  return ife.table(rows)
end
function cond(A) return A:cond() end

-- Let the interface approach the node at 1/2. The enriched space gains a sliver of an element.
function gap(x) return {interfaces = 0.5 + x} end
near = compare(logspace(-8, -2, 7), gap, cond)
print(near:plot{log = "xy", xlabel = "gap", ylabel = "condition number"})

-- Its condition number grows like 1/gap. The other two methods have no unknown at the interface,
-- and do not notice. (p:solve is safe with all three, since it takes the flux as an unknown.)
print(near:rate("x", "enriched"), near:rate("x", "ife"))
assert(abs(near:rate("x", "enriched") + 1) < 0.05)
assert(abs(near:rate("x", "ife")) + abs(near:rate("x", "fem")) < 0.05)

-- Now raise the contrast. Every method's condition number grows in proportion to it.
function contrast(x) return {beta = {1, x}} end
high = compare(logspace(2, 8, 7), contrast, cond)
print(high:plot{log = "xy", xlabel = "contrast", ylabel = "condition number"})

-- But that growth is only a matter of units. Scale the matrix by its diagonal D, as A:solve does,
-- and the condition number is the ratio of the extreme eigenvalues of A x = lambda D x.
function scaled(A)
  local D = {}
  for i = 1, A.rows do
    D[i] = {}
    for j = 1, A.rows do D[i][j] = i == j and A(i, i) or 0 end
  end
  local values = A:eigenvalues(ife.matrix(D))
  return max(values) / min(values)
end

-- Scaling removes the contrast altogether. It does not remove the sliver.
flat = compare(logspace(2, 8, 4), contrast, scaled)
sliver = compare(logspace(-8, -4, 3), gap, scaled)
print(flat)
for _, method in ipairs{"ife", "enriched", "fem"} do
  assert(abs(high:rate("x", method) - 1) < 0.05)
  assert(abs(flat:rate("x", method)) < 0.05)
end
assert(abs(sliver:rate("x", "enriched") + 1) < 0.05)

-- Try `B:mass()`, or `p:assemble{n = 16}.matrix:cond()` with more and more elements.
