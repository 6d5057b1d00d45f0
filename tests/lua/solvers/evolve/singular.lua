-- p:evolve with data that are infinite at some time, or very brief.
local opaque = require("support.hide").number

local INSULATED = { flux = 0 }

-- Between insulated ends the content is the integral of what came in.
local function heated(fields, time, tol)
  fields.left, fields.right = fields.left or INSULATED, INSULATED
  return ife.problem(fields):evolve { initial = 0, times = time, tol = tol }
end

local function expect_content(history, content, tol)
  expect.equal(history.warnings, {})
  expect.close(history[1]:integral() / content, 1, tol)
end

local function held(left, tol)
  return ife.problem { left = left }:evolve { initial = 0, times = 0.1, tol = tol }
end

test("end values may be infinite at the start", function()
  local images = 0
  for n = 0, 9 do
    images = images + exp(-(2 * n + 0.5) ^ 2 / 0.4) - exp(-(2 * n + 1.5) ^ 2 / 0.4)
  end
  for _, case in ipairs {
    { "t^-0.9", 1e-6, 19.5177252 }, -- by Laplace inversion
    { "t^-0.75", 1e-6, 5.78635422 },
    { "1/sqrt(t)", 1e-8, images / sqrt(0.1) },
    { function(t) return 1 / sqrt(opaque(t)) end, 1e-8, images / sqrt(0.1) },
  } do
    local history = held(case[1], case[2])
    expect.equal(history.warnings, {})
    expect.close(history[1](0.5) / case[3], 1, case[2])
  end
end)

test("sources and fluxes may be infinite at any time, on either side, and together", function()
  for f, content in pairs {
    ["t^-0.99"] = 100,
    ["log(t)"] = -1,
    ["t > 0.5 and (t - 0.5)^-0.75 or 0"] = 4 * 0.5 ^ 0.25,
    ["abs(t - 0.3)^-0.75"] = 4 * (0.3 ^ 0.25 + 0.7 ^ 0.25),
    ["((t - 0.3)^2)^-0.375"] = 4 * (0.3 ^ 0.25 + 0.7 ^ 0.25),
    ["(t % 0.25)^-0.5"] = 4,
  } do
    expect_content(heated({ f = f }, 1), content, 1e-6)
  end
  expect_content(heated({ f = "t^-0.9", left = { flux = "-t^-0.5" } }, 1), 12, 1e-6)
  expect_content(heated({ left = { flux = "t > 100 and -1/sqrt(t - 100) or 0" } }, 100.01, 1e-8),
    0.2, 1e-8)
end)

test("what cannot be had of an infinity is counted in a warning", function()
  for f, content in pairs { ["log(t)*t^-0.9"] = -100, ["(1 - t)^-0.75"] = 4 } do
    local history = heated({ f = f }, 1)
    assert(history.warnings[1]:find("1 element of.*f is infinite at t ="))
    expect.below(abs(history[1](0.5) / content - 1), history.estimate)
  end
end)

test("a huge but brief end value does not make the rest count as decayed", function()
  local history = held("(t + 1e-30)^-0.9")
  expect.below(abs(history[1](0.5) / 19.5 - 1), 1e-3 + 3 * history.estimate)
end)

test("a pole in time is an error", function()
  for _, case in ipairs {
    { { left = tan }, "left(t) is infinite at t = 1.570796327, and has no integral" },
    { { left = function(t) return tan(opaque(t)) end }, "at t = 1.570796327, and has no integral" },
    { { right = "1/t" }, "right(t) is infinite at t = 0, and" },
    { { left = { flux = "1/t" } }, "left(t) is infinite at t = 0, and" },
    { { f = "t > 0.5 and 1/(t - 0.5) or 0" }, "f is infinite at t = 0.5, and" },
    { { f = "x/(t - 0.3)^2" }, "f is infinite at t = 0.3, and" },
  } do
    expect.error(function() ife.problem(case[1]):evolve { initial = 0, times = 2 } end, case[2])
  end
  expect.equal(held(tan).warnings, {})
end)

test("a formula that only looks infinite is not", function()
  expect_content(heated({ f = "sin(t)/t" }, 1), 0.946083070367183, 1e-6)
  expect_content(heated({ f = "exp(-1/t)/t^2" }, 1), exp(-1), 1e-6)
end)

test("a late pulse keeps its width, however its ties are broken", function()
  for _, on in ipairs { "t > 1e9", "t >= 1e9", "1e9 - t < 0" } do
    for _, off in ipairs { "t < 1e9 + 2^-10", "t <= 1e9 + 2^-10" } do
      expect_content(heated({ f = ("%s and %s and 1024 or 0"):format(on, off) }, 1e9 + 1), 1, 1e-12)
    end
  end
end)
