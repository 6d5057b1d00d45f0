-- Tables of data: their rows, how they print, plot and save, and their use as layers.
local figure = require "ife.figure"
local readers = require "support.readers"
local shell = require "support.shell"

local errors = ife.table { { n = 8, error = 3 / 64 }, { 16 }, { N = 32, error = 3 / 1024 },
  columns = { "n", "error" } }

test("rows and columns are read by name or number", function()
  expect.equal({ #errors, errors.columns, errors[3].n, errors[1][2], errors:column(" N") },
    { 3, { "n", "error" }, 32, 3 / 64, { 8, 16, 32 } })
  assert(errors[2].error ~= errors[2].error and errors[0] == nil and errors[4] == nil)
  expect.equal(ife.table { { b = 1, a = 2 } }.columns, { "a", "b" })
  expect.equal(ife.table { errors[3], errors[1] }:column(1), { 32, 8 })
  local cases = ife.table { { t = 1, T = 2, ["Höhe (m)"] = 3 } }[1]
  expect.equal({ cases.t, cases.T, cases["HÖHE"] }, { 1, 2, 3 })
end)

test("a table cannot be changed", function()
  errors:column("n")[1] = 0
  expect.equal(errors[1].n, 8)
  expect.error(function() errors[1].n = 0 end, "cannot be changed")
  expect.error(function() errors[4] = {} end, "cannot be changed")
end)

test("mistakes get advice", function()
  expect.error(function() return errors[1].eror end, 'did you mean "error"')
  expect.error(function() return errors.n end, 'd:column("n")')
  expect.error(function() ife.table { 1, 2 } end, "row 1 is 1")
  expect.error(function() ife.table { { 1, 2 }, columns = { "a" } } end, "names only 1")
  expect.error(function() ife.table { { error = 1 }, { eror = 2 }, columns = { "error" } } end,
    'row 2 has a field "eror"')
end)

test("a rate is the least-squares slope", function()
  expect.close(errors:rate("n", "error"), -2, 1e-14)
  local scattered = ife.table { { 1, 1 }, { exp(1), exp(3) }, { exp(3), exp(2) } }
  expect.close(scattered:rate(1, 2), 1 / 2, 1e-14) -- (7/3) / (14/3)
  expect.error(function() ife.table { { 1, 0 }, { 2, 1 } }:rate(1, 2) end, "positive")
  expect.error(function() ife.table { { 3, 1 }, { 3, 2 } }:rate(1, 2) end, "different values")
end)

test("a table prints in columns, and a long one is abridged", function()
  shell.contains(tostring(errors), "3 rows and 2 columns\n   n       error\n   8    0.046875\n")
  local rows = {}
  for i = 1, 1000 do rows[i] = { i } end
  assert(tostring(ife.table(rows)):find(" 5\n +%.%.%.\n +996\n"))
end)

test("a plot has the columns of numbers against the first", function()
  local d = ife.table { { "a", 1, 2, 3 }, { "b", 4, 5, 6 }, columns = { "name", "x", "u", "v" } }
  local view = figure.model(d:plot()).panels[1]
  expect.equal({ view.x.label, view.series[2].label, view.series[2].x, view.series[2].y },
    { "x", "v", { 1, 4 }, { 3, 6 } })
  expect.equal(figure.model(d:plot { x = "v", y = "x" }).panels[1].series[1].y, { 1, 4 })
  expect.error(function() d:plot { y = "name" } end, "column of numbers")
end)

local TEXTS = { "007", "=1+1", "'q", "NA", "1,5", "2026-01-31", 'a "b"', " x ", "a\nb", "c\r\\end",
  "# c", "-->", "a|b", "[x]", "&#10;", "50%", "é中", "" }

for _, format in ipairs { "csv", "json", "md", "tex" } do
  test("every value comes back from ." .. format, function()
    local folder <close> = shell.folder {}
    local rows = { columns = { "a & b", "2026", "mixed" } }
    for i, text in ipairs(TEXTS) do rows[i] = { text, pi ^ i, i % 2 == 0 and i or text } end
    rows[1][2], rows[#rows + 1] = -huge, {}
    local d = ife.table(rows)
    local back = ife.read(d:save(folder.path .. "/t." .. format, { title = "T" }))
    expect.equal({ #back, table.unpack(back.columns, 1, 3) }, { #d, table.unpack(d.columns) })
    for i, row in ipairs(d) do
      for k, value in ipairs(row) do
        if value == value then expect.equal(back[i][k], value) end
        assert(value == value or back[i][k] ~= back[i][k])
      end
    end
  end)
end

test("text is neither a formula nor markup", function()
  local d = ife.table { { "=A1", 1 }, { "[a|b_c]", 2 }, columns = { "x_1", "y" } }
  expect.equal(readers.json(shell.saved(d, "t.json")).columns.x_1, { "=A1", "[a|b_c]" })
  shell.contains(shell.saved(d, "t.csv"), "\n\"'=A1\",1\n")
  shell.contains(shell.saved(d, "t.md"), "| \\[a\\|b\\_c\\] |")
  shell.contains(shell.saved(d, "t.tex"), "x\\_1 & y")
  shell.contains(shell.saved(d, "t.tex"), "{}[a\\textbar{}b\\_c] & 2")
end)

test("a table gives a problem its layers", function()
  local layers = ife.table { { 1, 0.2, 0.5, 0.1 }, { 2, 0.1 },
    columns = { "Name", "Thickness (m)", "β", "resistance" } }
  local wall = ife.problem { layers = layers, beta = 0.04, right = 1 }
  expect.close(wall:solve():flux(0), 1 / (0.4 + 0.1 + 2.5))
  expect.close(wall:with { beta = 0.1 }:solve():flux(0), 1 / (0.4 + 0.1 + 1))
  expect.close(wall:with { layers = { layers[2] } }:solve():flux(0), 1 / 2.5)
  expect.error(function() ife.problem { layers = ife.table { { thicknes = 1 } } } end,
    'did you mean "thickness"')
  expect.error(function() ife.problem { layers = ife.table { { beta = 1 } } } end, '"thickness"')
  local run = shell.run("ife -", 'ife.problem{layers = ife.table{{["thickness (mm)"] = 1}}}')
  shell.contains(run.err, "never converted")
end)
