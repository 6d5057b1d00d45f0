-- ife.root against closed forms, and what it refuses.
local collect = require("ife.base.warning").collect

test("roots are found to round-off at any scale of x and of fn", function()
  for _, size in ipairs { 1e-300, 1e-9, 1, 1e9, 1e300 } do
    for _, height in ipairs { 1e-300, 1, 1e300 } do
      local x = ife.root(function(x) return height * ((x / size) ^ 2 - 2) end, 0, 3 * size)
      expect.close(x / size, sqrt(2), 1e-15)
    end
  end
  expect.close(ife.root(function(x) return x - 1e-200 end, -1e308, 1e308) * 1e200, 1, 1e-15)
  expect.close(ife.root(function(x) return log(x) + 300 end, 0, 1e300) / exp(-300), 1, 1e-12)
end)

test("ends in either order, a root at an end, and flat or steep roots", function()
  local warnings = collect(function()
    expect.close(ife.root(cos, 2, 0), pi / 2, 1e-15)
    expect.equal(ife.root(sin, 0, 1), 0)
    expect.close(ife.root(sin, pi, 4), pi, 1e-15)
    expect.close(ife.root(function(x) return x ^ 3 end, -1, 2), 0, 1e-100)
    local function steep(x) return (x * x < 2 and -1 or 1) * abs(x * x - 2) ^ (1 / 9) end
    expect.close(ife.root(steep, 0, 2), sqrt(2), 1e-15)
  end)
  expect.equal(warnings, {})
end)

test("what is not a root is refused", function()
  expect.error(function() ife.root(exp, 0, 1) end, "same sign")
  expect.error(function() ife.root(tan, 1, 2) end, "pole")
  expect.error(function() ife.root(function(x) return 1 / x end, -1, 2) end, "pole")
  expect.error(function() ife.root(function(x) return floor(x) - 0.5 end, 0, 3) end, "jumps")
  expect.error(function() ife.root(log, -1, 2) end, "fn(-1) is NaN")
  expect.error(function() ife.root(function() end, 0, 1) end, "fn(0) is nil")
  expect.error(function() ife.root(sin, 0) end, "b is nil")
  local warnings = collect(ife.root, function(x) return x < 1 and x - 2 or x end, 0, 1e9)
  assert(warnings[1]:find("jumps from -1 to 1", 1, true))
end)

test("calls nest, and an error passes through unchanged", function()
  local function square_root(y) return ife.root(function(x) return x * x - y end, 0, 10) end
  expect.close(ife.root(function(y) return square_root(y) - 3 end, 1, 50), 9, 1e-13)
  local mine = {}
  local function failing(x) return x % 1 == 0 and x - 0.5 or error(mine) end
  local _, raised = pcall(ife.root, failing, 0, 1)
  assert(raised == mine)
end)

test("a solver's noise is not taken for a jump", function()
  local warnings, beta = collect(ife.root, function(beta)
    return ife.problem { beta = beta }:evolve { initial = "sin(pi*x)", times = 1 }[1](0.5) - 0.1
  end, 0.01, 1)
  expect.close(beta, log(10) / pi ^ 2, 1e-5)
  expect.equal(warnings, {})
end)
