-- A history's values against time.
local TIMES = { 0.05, 0.1, 0.2 }
local h = ife.problem {}:evolve { initial = "sin(pi*x)", times = TIMES, tol = 1e-9 }

local function decaying(size)
  local values = {}
  for k, t in ipairs(TIMES) do values[k] = size * exp(-pi ^ 2 * t) end
  return values
end

test("values, fluxes and integrals follow the closed form", function()
  expect.close(h:at(0.25), decaying(sin(pi / 4)), 1e-8)
  expect.close(h:flux(0), decaying(pi), 1e-6)
  expect.close(h:integral(), decaying(2 / pi), 1e-8)
  expect.close(h:integral(0.5, 0), decaying(-1 / pi), 1e-8)
end)

test("a side picks one value of a jump", function()
  local late = ife.problem { interfaces = { { at = 0.5, jump = 1, flux_jump = 2 } } }
    :evolve { initial = 0, times = { 1, 2 } }
  expect.close(late:at(0.5)[2] - late:at(0.5, "-")[2], 1, 1e-6)
  expect.close(late:flux(0.5, "+")[2] - late:flux(0.5, "-")[2], 2, 1e-4)
end)

test("a bad position or side is named", function()
  expect.error(function() h:at(2) end, "outside the domain")
  expect.error(function() h:at() end, "x is nil")
  expect.error(function() h:flux { 0, 1 } end, "one position")
  expect.error(function() h:at(0.5, "left") end, "side is")
  expect.error(function() h.integral(0, 1) end, "with a colon")
end)
