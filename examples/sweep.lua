-- Lesson 5: Sweeping the interface and the contrast on a fixed mesh

-- A mesh that need not fit the interface can stay as it is while the interface moves. This function
-- gives the largest error on eight quadratic elements, for an interface at `a` with beta = 1 on
-- its left and `ratio` on its right.
function worst(a, ratio, method)
  local function right(x) return cos(a) + (cos(x) - cos(a))/ratio end
  local p = ife.problem{interfaces = a, beta = {1, ratio}, c = 1,
    exact = {cos, right}}
  return p:solve{n = 8, degree = 2, method = method}:error("linf")
end

-- First move the interface across three elements. Standard ("plain") elements are accurate only
-- when it lies on a node. The error of immersed elements hardly depends on its position.
print(ife.plot{xlim = {0.375, 0.75}, log = "y",
  xlabel = "interface", ylabel = "error",
  {function(a) return worst(a, 10, "fem") end, label = "plain"},
  {function(a) return worst(a, 10, "ife") end, label = "immersed"}})

-- An interface that is extremely close to a node, here the node at 1/2, causes no trouble either.
print(worst(0.5 + 1e-3, 10), worst(0.5 + 1e-14, 10))

-- Now fix the interface, and let the contrast (the ratio of the two betas) grow to a million.
-- Standard elements are accurate only when the ratio is 1.
print(ife.plot{xlim = {1, 1e6}, log = "xy",
  xlabel = "contrast", ylabel = "error",
  {function(r) return worst(0.55, r, "fem") end, label = "plain"},
  {function(r) return worst(0.55, r, "ife") end, label = "immersed"}})

-- Each of those plots took thousands of solves. Try `worst` yourself, or see `help()` to pose a
-- problem of your own.
