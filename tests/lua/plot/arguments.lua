-- ife.plot with arguments as MATLAB has them.
local figure = require "ife.figure"
local shell = require "support.shell"

local problem = ife.problem { interfaces = 0.5, beta = { 2, 2 }, exact = "x^2" }
local u, v = problem:solve { n = 4, degree = 2 }, problem:solve { n = 8, degree = 2 }
local xs, ys = { 0, 0.25, 1 }, { 3, 1, 2 }

local function series_of(...) return figure.model(ife.plot(...)).panels[1].series end

local function same(a, b) expect.equal(tostring(a), tostring(b)) end

test("every argument is drawn, and options come last", function()
  same(ife.plot(sin, cos), ife.plot { sin, cos })
  same(ife.plot(u, v, "x", 0.5), ife.plot { u, v, "x", 0.5 })
  same(ife.plot(sin, cos, { xlim = { 0, 7 } }), ife.plot { sin, cos, xlim = { 0, 7 } })
  same(ife.plot({ sin, cos }, { title = "T" }), ife.plot { sin, cos, title = "T" })
  same(ife.plot(sin, { x = xs, y = ys }), ife.plot { sin, { x = xs, y = ys } })
  same(ife.plot(u:plot(), v:plot(), { title = "T" }), ife.plot { u:plot(), v:plot(), title = "T" })
  expect.equal(series_of(xs, ys, { label = "measured" })[1].label, "measured")
end)

test("lists of numbers are lines through points", function()
  local lone, two = series_of(ys), series_of(xs, ys, ys, xs)
  expect.equal({ #lone, lone[1].x, lone[1].y, lone[1].style }, { 1, { 1, 2, 3 }, ys, "line" })
  expect.equal({ #two, two[1].x, two[1].y, two[2].x, two[2].y }, { 2, xs, ys, ys, xs })
  expect.equal(series_of({ 0, 1 }, { 5, 6 })[1].y, { 5, 6 })
  expect.equal(series_of({ 5, 6 }, "o")[1].y, { 5, 6 })
  expect.equal(series_of(0.5, 2, "o")[1].x, { 0.5 })
end)

test("a function or a solution after a list is drawn at those positions", function()
  for _, f in ipairs { function(x) return x ^ 2 end, "x^2", u } do
    local series = series_of(xs, f)
    expect.close({ #series, series[1].x, series[1].y }, { 1, xs, { 0, 0.0625, 1 } }, 1e-12)
  end
  expect.close(series_of(xs, u, "flux")[1].y, { 0, 1, 4 }, 1e-12)
end)

test("a quantity is for the solutions before it", function()
  same(ife.plot(u, v, "flux"), ife.plot { u, v, what = "flux" })
  same(ife.plot(u, "value", v, "flux"), ife.plot { u, { v, what = "flux" } })
end)

test("a line specification sets the line, the marker and the colour", function()
  local looks = {}
  for i, series in ipairs(series_of(xs, ys, "r--o", sin, xs, ys, "x", cos, "k:", ys, "s-")) do
    looks[i] = { series.style or "line", series.colour, series.shape }
  end
  expect.equal(looks,
    { { "dashed", 2, 1 }, { "line", 1 }, { "points", 3, "x" }, { "dotted", 7 }, { "line", 4, 2 } })
  same(ife.plot(sin, "--"), ife.plot { { sin, style = "dashed" } })
  shell.contains(tostring(ife.plot(xs, ys, "*")), "*")
end)

test("the one table keeps its meaning, and is not changed", function()
  for _, levels in ipairs { { 1, 2 }, { 1, 2, 3, xlim = { 0, 1 } } } do
    for i, series in ipairs(series_of(levels)) do
      expect.equal({ series.y[1], series.y[1000] }, { i, i })
    end
  end
  local points = { y = ys }
  ife.plot(points, "o", { label = "a" })
  expect.equal(points, { y = ys })
end)

test("what is not understood is refused with the right spelling", function()
  local cases = {
    { "argument 2 is nil", xs, nil },
    { "3 values of x and 2 of y", xs, { 1, 2 } },
    { "{xlim = {0, 3}}", sin, { 0, 3 } },
    { "{xlim = {0, 3}}", sin, 0, 3 },
    { '"-." is not drawn here; join a colour', xs, ys, "r-." },
    { "options go last", xs, ys, "LineWidth", 2 },
    { "as one word", xs, ys, "r", "o" },
    { "must follow a solution", sin, "flux" },
    { 'did you mean "title"', sin, { titel = "T" } },
    { "only with other figures", u:plot(), sin },
  }
  for _, case in ipairs(cases) do
    local function call() ife.plot(table.unpack(case, 2, max(#case, 3))) end
    shell.contains(expect.error(call, case[1]), "arguments.lua:")
  end
end)
