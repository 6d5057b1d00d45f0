-- Axes, clipping, thinning and sampling: what every device draws from.
local axis = require "ife.figure.axis"
local path = require "ife.figure.path"
local sample = require "ife.figure.sample"

local NAN = 0 / 0

local function axis_over(low, high, count, log)
  return axis.new({ low = low + 0.0, high = high + 0.0, margin = 0, log = log, label = "x" }, count)
end

local function labels(over)
  local texts = {}
  for i, tick in ipairs(over.ticks) do texts[i] = tick.label end
  return table.concat(texts, " ")
end

local function unit_box()
  return { left = 0, top = 0, width = 100, height = 100, x = axis_over(0, 1, 5),
    y = axis_over(0, 1, 5) }
end

test("ticks are round, and share their decimals", function()
  expect.equal(labels(axis_over(0, 1, 5)), "0 0.2 0.4 0.6 0.8 1.0")
  expect.equal(labels(axis_over(-13, 27, 5)), "−10 0 10 20")
  expect.equal(labels(axis_over(0.1, 0.3, 4)), "0.10 0.15 0.20 0.25 0.30")
end)

test("a common factor or offset moves to the axis' label", function()
  local small, far = axis_over(-7e-6, 7e-6, 4), axis_over(1e6, 1e6 + 0.004, 4)
  expect.equal({ labels(small), small.factor }, { "−5 0 5", "(×10⁻⁶)" })
  expect.equal({ labels(far), far.factor }, { "0 1 2 3 4", "(×10⁻³ + 1000000)" })
end)

test("log axes tick at decades, skipping or dividing them to suit", function()
  expect.equal(labels(axis_over(3e-9, 2e-5, 6, true)), "10⁻⁸ 10⁻⁷ 10⁻⁶ 10⁻⁵")
  expect.equal(labels(axis_over(1e-30, 1, 3, true)), "10⁻³⁰ 10⁻²⁰ 10⁻¹⁰ 10⁰")
  expect.equal(labels(axis_over(8, 60, 6, true)), "10 20 50")
  expect.close(axis_over(1, 100, 4, true).share(10), 0.5)
end)

test("any range has a few distinct ticks inside it", function()
  math.randomseed(3)
  local ranges = { { 0, 0 }, { 5, 5 }, { -1.7e308, 1.7e308 }, { 0, 5e-324 }, { 1, 1 + 2 ^ -52 },
    { 5e-324, 1.79e308 }, { 1.79e308, 1.79e308 }, { 5e-324, 5e-324 }, { 1e-305, 3e-305 } }
  for i = #ranges + 1, 2000 do
    local low = (math.random() - 0.3) * 10 ^ math.random(-290, 290)
    ranges[i] = { low, low + math.abs(low) * 10 ^ (math.random() * 22 - 17) }
  end
  for i, range in ipairs(ranges) do
    local scale = { low = range[1] + 0.0, high = range[2] + 0.0, margin = i % 3 * 0.05 }
    for _, log in ipairs { false, range[1] > 0 } do
      scale.log = log
      local over, seen = axis.new(scale, math.random(3, 10)), {}
      local case = ("%.17g to %.17g: %s"):format(range[1], range[2], labels(over))
      assert(#over.ticks >= 1 and #over.ticks <= 12, case)
      for _, tick in ipairs(over.ticks) do
        assert(not seen[tick.label] and math.abs(over.share(tick.at) - 0.5) < 0.51, case)
        seen[tick.label] = true
      end
    end
  end
end)

test("lines are clipped where they cross the frame", function()
  local lines = path.lines({ x = { -1, 0.5, 0.5, 0.7, 0.7 }, y = { 0.5, 0.5, 9, 9, 0 } },
    unit_box(), 0.1)
  expect.close(lines, { { 0, 50, 50, 50, 50, 0 }, { 70, 0, 70, 100 } }, 1e-6)
end)

test("NaN and infinity leave gaps, and a lone point stays", function()
  local series = { x = { 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6 }, y = { 1, 1, NAN, 1, huge, 1, 1 } }
  expect.close(path.lines(series, unit_box(), 0.1),
    { { 0, 0, 10, 0 }, { 30, 0, 30, 0 }, { 50, 0, 60, 0 } }, 1e-6)
end)

test("thinning keeps a spike one point wide, in either direction", function()
  local series = { x = {}, y = {} }
  for i = 1, 100000 do series.x[i], series.y[i] = i / 100000, 0.5 end
  series.y[31234], series.y[31236] = 0.9, 0.2
  local line, top, bottom = path.lines(series, unit_box(), 1)[1], huge, 0
  for i = 2, #line, 2 do top, bottom = min(top, line[i]), max(bottom, line[i]) end
  expect.close({ top, bottom }, { 10, 80 }, 1e-9)
  expect.below(#line / 2, 4 * 101)
end)

local function breaks(f, from, to)
  local series, found = { x = {}, y = {} }, {}
  sample.graph(series, f, sample.positions(from, to, 500))
  for i = 1, #series.x - 1 do
    if series.y[i] ~= series.y[i] then found[#found + 1] = series.x[i] end
  end
  return found, series.has_pole or false
end

test("a function's jumps and poles break its graph, and steep slopes do not", function()
  expect.close((breaks(function(x) return x < 1 / 3 and x or x + 0.01 end, 0, 1)), { 1 / 3 })
  expect.close((breaks(tan, 0, 5)), { pi / 2, 3 * pi / 2 })
  expect.equal(select(2, breaks(tan, 0, 5)), true)
  expect.equal(select(2, breaks(floor, 0, 5)), false)
  expect.equal(breaks(function(x) return atan(1e9 * (x - 1 / 3)) end, 0, 1), {})
  expect.equal(breaks(sqrt, 0, 1), {})
end)
