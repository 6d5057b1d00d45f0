-- ife.fit against linear regression in closed form, and against the data, starts and certified
-- values of NIST's Statistical Reference Datasets for nonlinear regression.
local function saturation(b, x) return b[1] * (1 - exp(-b[2] * x)) end

local DATASETS = {
  { name = "Misra1a (Misra, 1978)", model = saturation,
    x = { 77.6, 114.9, 141.1, 190.8, 239.9, 289, 332.8, 378.4, 434.8, 477.3, 536.8, 593.1, 689.1,
      760 },
    y = { 10.07, 14.73, 17.94, 23.93, 29.61, 35.18, 40.02, 44.82, 50.76, 55.05, 61.01, 66.4, 75.47,
      81.78 },
    starts = { { 500, 1e-4 }, { 250, 5e-4 } }, squares = 1.2455138894e-1,
    values = { 2.3894212918e2, 5.5015643181e-4 }, errors = { 2.7070075241, 7.2668688436e-6 } },
  { name = "BoxBOD (Box, Hunter and Hunter, 1978)", model = saturation,
    x = { 1, 2, 3, 5, 7, 10 }, y = { 109, 149, 149, 191, 213, 224 },
    starts = { { 1, 1 }, { 100, 0.75 } }, squares = 1.1680088766e3,
    values = { 2.1380940889e2, 5.4723748542e-1 }, errors = { 1.2354515176e1, 1.0455993237e-1 } },
  { name = "MGH09 (Kowalik and Osborne, 1978)",
    model = function(b, x) return b[1] * (x ^ 2 + x * b[2]) / (x ^ 2 + x * b[3] + b[4]) end,
    x = { 4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625 },
    y = { 0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246 },
    starts = { { 25, 39, 41.5, 39 }, { 0.25, 0.39, 0.415, 0.39 } }, squares = 3.0750560385e-4,
    values = { 1.9280693458e-1, 1.9128232873e-1, 1.2305650693e-1, 1.3606233068e-1 },
    errors = { 1.1435312227e-2, 1.9633220911e-1, 8.0842031232e-2, 9.0025542308e-2 } },
  { name = "MGH10 (Meyer, 1970)", model = function(b, x) return b[1] * exp(b[2] / (x + b[3])) end,
    x = { 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100, 105, 110, 115, 120, 125 },
    y = { 34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820,
      3307, 2872 },
    starts = { { 2, 400000, 25000 }, { 0.02, 4000, 250 } }, squares = 8.7945855171e1,
    values = { 5.6096364710e-3, 6.1813463463e3, 3.4522363462e2 },
    errors = { 1.5687892471e-4, 2.3309021107e1, 7.8486103508e-1 } },
}

for _, set in ipairs(DATASETS) do
  for number, guesses in ipairs(set.starts) do
    test(("%s from start %d"):format(set.name, number), function()
      local start = {}
      for j, guess in ipairs(guesses) do start["b" .. j] = guess end
      local fit = ife.fit { start = start, residuals = function(q)
        local b, misfits = { q.b1, q.b2, q.b3, q.b4 }, {}
        for i, x in ipairs(set.x) do misfits[i] = set.model(b, x) - set.y[i] end
        return misfits
      end }
      for j in ipairs(guesses) do
        expect.close(fit.values["b" .. j] / set.values[j], 1, 1e-6)
        expect.close(fit.errors["b" .. j] / set.errors[j], 1, 1e-5)
      end
      expect.close(fit.rms ^ 2 * #set.x / set.squares, 1, 1e-9)
      expect.equal(fit.warnings, {})
    end)
  end
end

test("a straight line has the textbook's values and errors, from any start", function()
  local y = { 0.9, -1.2, -2.8, -5.3, -6.9, -9.1 }
  local n, mean_x, mean_y, sxx, sxy, squares = #y, (#y + 1) / 2, 0, 0, 0, 0
  for x = 1, n do
    mean_y, sxx, sxy = mean_y + y[x] / n, sxx + (x - mean_x) ^ 2, sxy + (x - mean_x) * y[x]
  end
  local slope = sxy / sxx
  local intercept = mean_y - slope * mean_x
  for x = 1, n do squares = squares + (intercept + slope * x - y[x]) ^ 2 end
  local variance = squares / (n - 2)
  for _, guess in ipairs { 0, 1, -1, 1e-6, 1e6 } do
    local fit = ife.fit { start = { a = guess, b = guess }, residuals = function(q)
      local misfits = {}
      for x = 1, n do misfits[x] = q.a + q.b * x - y[x] end
      return misfits
    end }
    expect.close(fit.values, { a = intercept, b = slope }, 1e-8)
    expect.close(fit.errors,
      { a = sqrt(variance * (1 / n + mean_x ^ 2 / sxx)), b = sqrt(variance / sxx) }, 1e-7)
    expect.equal(fit.warnings, {})
  end
end)
