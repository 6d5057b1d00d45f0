-- Saved figures at the sizes of a journal: all their text is whole, on the page and apart.
local draw = require "ife.draw"
local shell = require "support.shell"

if not draw.open then
  test("a build without Cairo refuses a figure at a journal's size", function()
    local _, failure = pcall(shell.saved, ife.plot { sin }, "a.pdf", { width = 3.4 })
    shell.contains(failure, "built without Cairo")
  end)
  return
end

local problem = ife.problem { interfaces = pi / 6, beta = { 1, 5 }, gamma = 1, c = 1,
  exact = { "cos(x)", "cos(x)/5 + 0.8*cos(pi/6)" } }
local u = problem:solve { n = 8, degree = 2 }
local errors = ife.plot(u:plot("error"), u:plot("flux_error"))
local study = problem:study { n = { 8, 16, 32 }, degree = 2 }:plot()
local wordy = ife.plot { { "1e-6 * sin(9*x)", label = ("a long label "):rep(6) },
  title = ("A long title "):rep(6), ylabel = "temperature difference across the wall in K",
  xlabel = "distance from the inner face of the wall, in metres" }

-- The boxes of the text that a save writes, and the page, in the units that it is drawn in.
local function lettered(picture, options)
  local open, boxes, page = draw.open, {}, nil
  function draw.open(format, width, height, ...)
    local canvas = open(format, width, height, ...)
    if format ~= "svg" then return canvas end
    local spy = {}
    function spy.scale(_, by) page = { width = width / by, height = height / by, scale = by } end
    function spy.write(_, text, size, x, y, angle)
      local length, rise = canvas:measure(text, size), 0.75 * size
      boxes[#boxes + 1] = angle == 0 and { x, y - rise, x + length, y, text = text }
        or { x - rise, y - length, x, y, text = text }
    end
    local function forward(_, name)
      return function(_, ...) return canvas[name](canvas, ...) end
    end
    return setmetatable(spy, { __index = forward, __close = function() canvas:__close() end })
  end
  local worked, failure = pcall(shell.saved, picture, "a.svg", options)
  draw.open = open
  assert(worked, failure)
  return boxes, page
end

local function overlap(a, b)
  return max(a[1], b[1]) < min(a[3], b[3]) and max(a[2], b[2]) < min(a[4], b[4])
end

-- All the text, having checked its places.
local function words(picture, options)
  local boxes, page = lettered(picture, options)
  local texts = {}
  for i, box in ipairs(boxes) do
    assert(min(box[1], box[2]) >= 0 and box[3] <= page.width and box[4] <= page.height, box.text)
    for k = 1, i - 1 do assert(not overlap(box, boxes[k]), box.text .. " on " .. texts[k]) end
    texts[i] = box.text
  end
  return table.concat(texts, "\n"), page
end

test("two panels keep their scale factors and legends at any size", function()
  for _, size in ipairs { { width = 3.3 }, { width = 2 }, { width = 3.3, height = 2 }, {} } do
    local text = words(errors, size)
    for _, part in ipairs { "×10⁻⁶", "×10⁻³", "Lobatto points", "Gauss points", "node" } do
      shell.contains(text, part)
    end
  end
end)

test("given only a width, nothing is cut and the text keeps its size", function()
  local basis = ife.basis { degree = 9, interfaces = 0.2, beta = { 1, 5 } }:plot()
  local history = ife.problem { f = 1 }:evolve { times = { 0.1, 0.2, 0.4 }, initial = 0 }
  local map = history:plot("map", { zlabel = "temperature above that of the air, in K" })
  for _, picture in ipairs { errors, study, basis, history:plot(), wordy, ife.plot(errors, study),
    map, ife.plot(map, errors) } do
    for _, width in ipairs { 3, 3.3, 3.5, 4.8, 6.8 } do
      local text, page = words(picture, { width = width })
      shell.lacks(text, "...")
      shell.lacks(text, " more")
      expect.equal(page.scale, 1)
    end
  end
end)

test("thin layers keep their names, apart from each other", function()
  local wall = ife.problem { left = 1, layers = { { name = "paint", thickness = 1e-4 },
    { name = "foil", thickness = 1e-6 }, { name = "brick", thickness = 1 },
    { name = "render", thickness = 1e-3 } } }
  for _, size in ipairs { { width = 3.3 }, {} } do
    shell.contains(words(wall:solve():plot(), size), "paint\nfoil\nbrick\nrender")
  end
end)

test("a label too long for any page is cut before its scale factor", function()
  local long = ("word "):rep(100)
  local text = words(ife.plot { "1e-12 * x", xlim = { 0, 2e6 }, xlabel = long, ylabel = long },
    { width = 3.3 })
  shell.contains(text, "... (×10⁶)")
  shell.contains(text, "... (×10⁻⁶)")
end)

test("a size that makes the text illegible is warned about", function()
  local run = shell.run([[ife -e 'f = ife.plot(sin, cos)
    ife.plot(f, f, f, f):save("a.svg", {width = 3.3, height = 1.5})']])
  shell.contains(run.err, "give a larger height")
end)
