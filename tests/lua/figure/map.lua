-- Colour maps over any rectangular grid, as pixels, as text and in files.
local axis = require "ife.figure.axis"
local draw = require "ife.draw"
local figure = require "ife.figure"
local map = require "ife.figure.map"
local panel = require "ife.figure.panel"
local screen = require "ife.figure.screen"
local shades = require "ife.figure.shades"
local shell = require "support.shell"

local function picture_of(grid, options)
  local view = panel.new(options or {})
  view.map = grid
  return figure.new { view }
end

local function pixels(grid, columns, rows, log)
  local view = figure.model(picture_of(grid, { zlim = { 0, 1 }, log = log })).panels[1]
  local box = { x = axis.new(view.x, 3), y = axis.new(view.y, 3), z = axis.new(view.z, 3) }
  return map.pixels(grid, box, columns, rows)
end

local STEPS = { x = { 1, 10, 100 }, y = { 0, 1 }, z = { { 0, 0.5, 1 }, { 1, 1, 1 } } }

test("a cell reaches halfway to its neighbours, along a linear or a log axis", function()
  expect.close(pixels(STEPS, 4, 2, "x")[1], { 0, 0.5, 0.5, 1 }, 1e-12)
  expect.close(pixels(STEPS, 2, 2)[1], { 0.5 * 45 / 49.5, (0.5 * 4.5 + 45) / 49.5 }, 1e-12)
  expect.close(pixels(STEPS, 2, 2)[2], { 1, 1 }, 1e-12)
end)

test("a pixel takes one side of a jump", function()
  local row = { 0, 0, 1, 1 }
  local grid = { x = { 0, 0.3, 0.3, 1 }, y = { 0, 1 }, z = { row, row } }
  expect.equal(pixels(grid, 4, 1)[1], { 0, 1, 1, 1 })
  expect.equal(pixels(grid, 3, 1)[1], { 0, 1, 1 })
end)

test("stripes finer than a pixel blur to their mean", function()
  local grid = { x = { 0, 1 }, y = {}, z = {} }
  for j = 1, 1001 do grid.y[j], grid.z[j] = j, { j % 2, j % 2 } end
  for _, row in ipairs(pixels(grid, 1, 10)) do expect.close(row[1], 0.5, 1e-9) end
end)

test("a value that is not finite leaves a gap, and does not set the colours", function()
  local grid = { x = { 0, 1 }, y = { 0, 1 }, z = { { 0 / 0, 2 }, { 3, 1 / 0 } } }
  local rows, view = pixels(grid, 2, 2), figure.model(picture_of(grid)).panels[1]
  assert(rows[1][1] ~= rows[1][1] and rows[2][2] ~= rows[2][2])
  expect.equal({ view.z.low, view.z.high }, { 2, 3 })
end)

test("the palette grows lighter, and its lines show on white", function()
  local function luminance(colour)
    local function linear(shift) return ((colour >> shift & 255) / 255) ^ 2.2 end
    return 0.2126 * linear(16) + 0.7152 * linear(8) + 0.0722 * linear(0)
  end
  for i = 1, 32 do
    expect.below(luminance(shades.area((i - 1) / 32)), luminance(shades.area(i / 32)))
  end
  expect.below(luminance(shades.line(1)), 0.55)
end)

local function drawn(picture, window)
  window.rows = 24
  return screen.render(figure.model(picture), window)
end

test("a map fits the window, alone or beside curves", function()
  local alone = picture_of(STEPS, { zlabel = "heat" })
  for _, columns in ipairs { 25, 80, 120 } do
    for _, picture in ipairs { alone, ife.plot(alone, ife.plot(sin)) } do
      for _, colour in ipairs { true, false } do
        local text = drawn(picture, { columns = columns, unicode = true, colour = colour })
        for line in text:gsub("\27%[[%d;]*m", ""):gmatch("[^\n]+") do
          expect.below(utf8.len(line), columns - 0.5)
        end
        shell.contains(text, "heat")
      end
    end
  end
end)

test("a terminal gets densities, 256 colours or 24-bit colour", function()
  local picture = picture_of(STEPS, { log = "x" })
  local plain = drawn(picture, { columns = 60 })
  assert(not plain:find("[\27\128-\255]"))
  assert(plain:find("%+@+| @@ 1.0") and plain:find("%+%.+~%++#@+| %.%. 0\n"), plain)
  shell.contains(drawn(picture, { columns = 60, colour = true }), "48;5;226m")
  local smooth = drawn(picture, { columns = 60, colour = true, true_colour = true })
  shell.contains(smooth, "48;2;68;1;84m")
end)

if not draw.open then return end

test("a saved map is one image and its bar another, the same at each save", function()
  local picture = picture_of(STEPS)
  local svg = shell.saved(picture, "a.svg")
  expect.equal(select(2, svg:gsub("<image ", "")), 2)
  assert(svg == shell.saved(picture, "a.svg"))
  expect.below(#svg, 1e5)
  expect.below(#shell.saved(picture, "a.pdf"), 1e5)
end)
