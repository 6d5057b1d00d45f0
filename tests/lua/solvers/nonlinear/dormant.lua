-- An unknown that starts at zero, and is fed only by the faint tail of another.
-- With equal diffusivities the sum of the two obeys the linear equation, which gives the check.
local function expect_sum(system)
  local times = linspace(0.005, 0.5, 100)
  local r = ife.system(system):evolve { initial = { S = 0, P = 0 }, times = times }
  local total = ife.problem { left = { flux = 0 }, right = 1, beta = 0.2 }
    :evolve { initial = 0, times = times, tol = 1e-9 }
  expect.equal(r.warnings, {})
  expect.below(1e-3, (r.P[100]:max()))
  for k = 1, 100, 9 do expect.below(max(abs(r.S[k] + r.P[k] - total[k])), 1e-6) end
end

test("a product that forms in a distant layer", function()
  expect_sum { interfaces = 0.6, beta = 0.2, left = { flux = 0 },
    { unknown = "S", f = { "-20*S/(0.5 + S)", 0 }, right = 1 },
    { unknown = "P", f = { "20*S/(0.5 + S)", 0 } } }
end)

test("a product that forms at the far end, at second order", function()
  expect_sum { beta = 0.2,
    { unknown = "S", left = { flux = "50*S^2" }, right = 1 },
    { unknown = "P", left = { flux = "-50*S^2" } } }
end)
