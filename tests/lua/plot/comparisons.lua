-- Pictures of several studies, of the user's own grids and of matrices.
local figure = require "ife.figure"
local screen = require "ife.figure.screen"
local shell = require "support.shell"

local function view_of(picture) return figure.model(picture).panels[1] end

local function drawn(picture)
  return screen.render(figure.model(picture), { columns = 80, rows = 24, unicode = true })
end

local function labels(picture)
  local found = {}
  for _, series in ipairs(view_of(picture).series) do
    found[#found + 1] = series.label and series.label:gsub(", rate.*", "")
  end
  return found
end

local problem = ife.problem { interfaces = 1 / 3, beta = { 1, 5 },
  exact = { "cos(x)", "cos(x)/5 + 0.8*cos(1/3)" } }

local function study(degree, method, n)
  return problem:study { n = n or { 4, 16 }, degree = degree, method = method, norms = "l2" }
end

test("studies are drawn together, and named by what differs", function()
  local a, b = study(2), study(2, "fem", { 8, 16 })
  local view = view_of(ife.plot { a, b })
  expect.equal(view.x.ticks, { 4, 8, 16 })
  expect.equal(view.series[#view.series].y, { b.rows[1].l2, b.rows[2].l2 })
  expect.equal(labels(ife.plot(a, b)), { "ife: L²", "fem: L²" })
  expect.equal(labels(ife.plot { a, study(3) }), { "degree 2: L²", "degree 3: L²" })
  expect.equal(labels(ife.plot { a, a, { a, label = "mine", style = "k--" } }),
    { "study 1: L²", "study 2: L²", "mine: L²" })
  expect.equal(drawn(ife.plot { a }), drawn(a:plot()))
  expect.error(function() ife.plot { a, sin } end, "series 2 is no study")
  expect.error(function() ife.plot { a, study({ 1, 2 }, "ife", 4) } end, "study 2 varies degree")
end)

test("a slope's label stays inside the frame", function()
  shell.contains(drawn(study(3):plot { xlim = { 4, 16 } }), "h⁴")
end)

test("a grid has z[j][i] at x[i] and y[j], from lists or a matrix", function()
  local z = { { 1, 2, 3 }, { 4, 5, 9 } }
  local picture = ife.plot { x = { 0, 1, 3 }, y = { 10, 20 }, z = z, zlabel = "height" }
  local view = view_of(picture)
  expect.equal(view.map, { x = { 0, 1, 3 }, y = { 10, 20 }, z = z })
  expect.equal({ view.z.low, view.z.high, view.z.label }, { 1, 9, "height" })
  assert(drawn(picture):find("┐\n[^\n]*@│"), "the largest value is at the top right")
  expect.equal(view_of(ife.plot { z = ife.matrix(z) }).map,
    { x = { 1, 2, 3 }, y = { 1, 2 }, z = z })
  for text, options in pairs {
    ["x is a list of 2, but z has 3"] = { x = { 0, 1 }, z = z },
    ["y[2] is 0, which comes before 1"] = { y = { 1, 0 }, z = z },
    ["z[2] is a list of 1"] = { z = { { 1, 2 }, { 3 } } },
    ["two or more different positions in y"] = { z = { { 1, 2 } } },
    ["both z and a series"] = { sin, z = z },
    ["are for a colour map"] = { sin, zlim = { 0, 1 } },
  } do
    expect.error(function() ife.plot(options) end, text)
  end
end)

local function frame_rows(picture)
  local rows = {}
  for line in drawn(picture):gmatch("[^\n]+") do
    rows[#rows + 1] = line:gsub("┤", "│"):match("│(.*)│")
  end
  return rows
end

test("a matrix has its first row on top, blank zeros and logarithmic colours", function()
  local rows = frame_rows(ife.matrix { { -100, 0, 0 }, { 0, 1, 10 } }:plot())
  assert(rows[1]:find("^@+ +$") and rows[#rows]:find("^ +%.+%++$"), rows[1] .. rows[#rows])
end)

test("a long band shows in every row, and can be zoomed into", function()
  local A = ife.problem {}:assemble { n = 5000, degree = 1 }.matrix
  for _, row in ipairs(frame_rows(A:plot())) do assert(row:find("^ *%S+ *$"), row) end
  local view = view_of(A:plot { xlim = { 100, 102 }, ylim = { 101, 101.2 } })
  expect.close({ table.unpack(view.map.z[2], 2, 4) }, { 5000, 10000, 5000 }, 1e-8)
  expect.error(function() A:plot { xlim = { 6000, 7000 } } end, "leave out the whole matrix")
end)

test("a long series in order is a line, and any other is points", function()
  local function style(series) return view_of(ife.plot { series }).series[1].style end
  local long, shuffled = linspace(0, 1, 51), linspace(0, 1, 51)
  shuffled[9] = 2
  expect.equal({ style { y = long }, style { y = linspace(0, 1, 50) },
    style { x = shuffled, y = long }, style { y = long, style = "points" } },
    { "line", "points", "points", "points" })
end)

test("scaled, every polynomial of a basis reaches 1", function()
  local B = ife.basis { degree = 8, interfaces = 0.15, beta = { 1, 5 } }
  for _, family in ipairs { "lobatto", "legendre" } do
    for _, series in ipairs(view_of(B:plot(family, { scaled = true })).series) do
      expect.close(max(max(series.y), -min(series.y)), 1)
    end
  end
  expect.error(function() B:plot { scaled = 1 } end, "true or false")
end)

test("thin layers keep their names, in order, unless there are too many", function()
  local function top_edge(layers)
    return drawn(ife.problem { layers = layers, left = 1 }:solve():plot()):match("┌.*┐")
  end
  local edge = top_edge { { name = "paint", thickness = 1e-4 }, { name = "foil", thickness = 1e-6 },
    { name = "brick", thickness = 1 }, { name = "render", thickness = 1e-3 } }
  assert(edge:find(" paint .* foil .* brick .* render "), edge)
  local many = { { name = "base", thickness = 100 } }
  for k = 2, 40 do many[k] = { name = "film", thickness = 1 } end
  edge = top_edge(many)
  assert(edge:find(" base ") and not edge:find("film"), edge)
end)
