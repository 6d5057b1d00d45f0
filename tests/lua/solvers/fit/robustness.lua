-- ife.fit with poor starts, models that fail or are noisy, and data that say too little.
local shell = require "support.shell"
local warning = require "ife.base.warning"

-- Fits model(q, t) at t = 1, ..., 8 to its own values at `truth`, and returns what was shown too.
local function recover(model, truth, start)
  local shown, fit = warning.collect(ife.fit, { start = start, residuals = function(q)
    local misfits = {}
    for t = 1, 8 do misfits[t] = model(q, t) - model(truth, t) end
    return misfits
  end })
  return fit, shown
end

local function expect_values(fit, truth, tol)
  for name, value in pairs(truth) do expect.close(fit.values[name] / value, 1, tol) end
  expect.equal(fit.warnings, {})
end

local function decay(q, t) return q.a * exp(-q.k * 2e8 * t) end

test("1e-9 beside 1e4, from starts that are decades off, 0 or of the wrong sign", function()
  local truth = { a = 1e4, k = 1e-9 }
  for _, a in ipairs { 0, 1e2, 1e4, 1e6, -1e3 } do
    for _, k in ipairs { 0, 1e-11, 1e-8, 1e-7 } do
      expect_values(recover(decay, truth, { a = a, k = k }), truth, 1e-9)
    end
  end
end)

test("residuals may be tiny or huge", function()
  for _, size in ipairs { 1e-200, 1e200 } do
    local truth = { a = size, k = 1e-9 }
    expect_values(recover(decay, truth, { a = 3 * size, k = 3e-9 }), truth, 1e-9)
  end
end)

test("errors and NaN at trial values are avoided, even from a start at their edge", function()
  local function raising(q, t) return assert(q.D >= 0) and erfc(t / 4 / sqrt(q.D * 1e9)) + q.b end
  local function undefined(q, t) return sqrt(q.D * 1e9 - 0.9) * t + q.b end
  local truth = { D = 1e-9, b = 2 }
  for _, D in ipairs { 0, 1e-12, 1e-7 } do
    expect_values(recover(raising, truth, { D = D, b = 0 }), truth, 1e-9)
  end
  expect_values(recover(undefined, truth, { D = 1e-7, b = 1 }), truth, 1e-9)
end)

test("noise does not stop a fit, or hide a redundant parameter", function()
  local function noisy(q, t) return decay(q, t) + 1e-6 * sin(1e17 * q.k + 1e9 * q.a + t) end
  local truth = { a = 1, k = 1e-9 }
  expect_values(recover(noisy, truth, { a = 10, k = 1e-10 }), truth, 1e-4)
  local function product(q, t) return noisy({ a = q.a * q.b, k = 1e-9 }, t) end
  shell.contains(recover(product, { a = 1, b = 1 }, { a = 2, b = 3 }).warnings[1], "combination")
end)

local TIMES = { 2e3, 5e3, 1e4, 2e4, 4e4 }

-- The far face of a slab 0.01 thick with D = 1e-9, whose near face is raised to 1, by its series.
local function slab_misfits(fields)
  fields.domain, fields.left, fields.right = { 0, 0.01 }, 1, { flux = 0 }
  local h, misfits = ife.problem(fields):evolve { initial = 0, times = TIMES }, {}
  for i, t in ipairs(TIMES) do
    misfits[i] = h[i](0.01) - 1
    for k = 0, 50 do
      local root = (k + 0.5) * pi
      misfits[i] = misfits[i] + 2 * (-1) ^ k / root * exp(-root ^ 2 * 1e-5 * t)
    end
  end
  return misfits
end

test("a diffusivity is found through p:evolve", function()
  for _, D in ipairs { 1e-11, 1e-7 } do
    expect_values(ife.fit { start = { D = D },
      residuals = function(q) return slab_misfits { beta = q.D } end }, { D = 1e-9 }, 1e-5)
  end
end)

test("p:evolve determines only the ratio of beta to capacity", function()
  local _, fit = warning.collect(ife.fit, { start = { k = 3e-3, C = 1e6 },
    residuals = function(q) return slab_misfits { beta = q.k, capacity = q.C } end })
  expect.close(fit.values.k / fit.values.C / 1e-9, 1, 1e-5)
  shell.contains(fit.warnings[1], "do not determine C, k separately")
end)

test("undetermined parameters are named, and the others keep their errors", function()
  local fit = recover(decay, { a = 1, k = 1e-9 }, { a = 2, k = 2e-9, z = 5 })
  shell.contains(fit.warnings[1], "do not determine z,")
  expect.equal({ fit.values.z, fit.errors.z, #fit.warnings }, { 5, huge, 1 })
  shell.contains(tostring(fit), "not determined")
  fit = recover(function(q, t) return q.a * q.b * t + q.c end, { a = 2, b = 3, c = 1 },
    { a = 1, b = 1, c = 0 })
  shell.contains(fit.warnings[1], "a, b separately")
  expect.below(fit.errors.c, 1e-9)
  fit = select(2, warning.collect(ife.fit,
    { start = { a = 1, b = 1 }, residuals = function(q) return { q.a + q.b - 5 } end }))
  shell.contains(fit.warnings[1], "only 1 residual for 2 parameters")
end)

test("a minimum beyond where the model works is reported", function()
  local _, fit = warning.collect(ife.fit, { start = { k = 3 }, residuals = function(q)
    return { assert(q.k > 2, "too low") and q.k - 1, q.k - 1.1 }
  end })
  shell.contains(fit.warnings[1], "has not converged")
  shell.contains(fit.warnings[1], "too low")
end)

test("only the warnings at the fitted values are shown", function()
  local fit, shown = recover(function(q, t)
    warning.show(abs(q.k - 2) < 1e-6 and "final" or "trial")
    return q.k * t
  end, { k = 2 }, { k = 1 })
  expect.equal(fit.warnings[#fit.warnings], "at the fitted values, final")
  expect.equal(shown, { "at the fitted values, final" })
end)

test("fits nest, and mistakes are errors", function()
  local function inner(q, t)
    return recover(function(p, s) return p.m * s end, { m = q.k * t }, { m = 1 }).values.m
  end
  expect_values(recover(inner, { k = 2 }, { k = 1 }), { k = 2 }, 1e-9)
  for text, residuals in pairs {
    boom = function() error("boom") end,
    ["fails on both sides"] = function(q) return { assert(q.k == 1) and 1 } end,
    ["residual 2 is NaN"] = function() return { 1, 0 / 0 } end,
    ["must be a list"] = function(q) return q.k end,
    ["as many"] = function(q) return { 1, q.k ~= 1 and 1 or nil } end,
    interrupted = function(q) return { q.k > 2 and error("interrupted", 0) or q.k - 3 } end,
  } do
    expect.error(function() ife.fit { start = { k = 1 }, residuals = residuals } end, text)
  end
  expect.error(function() ife.fit { start = { 1 }, residuals = sin } end, "has no name")
end)
