-- Figures as SVG, PDF and PNG.
local draw = require "ife.draw"
local shell = require "support.shell"

local saved = shell.saved

local picture = ife.plot { sin, { y = { 1, 0, 1 } }, title = "A <b> & ]]> $x_1$ β" }

test("without Cairo, saving says what is missing", function()
  local folder <close>, open = shell.folder(), draw.open
  draw.open = nil
  local worked, problem = pcall(picture.save, picture, folder.path .. "/a.svg")
  draw.open = open
  assert(not worked and not folder:read("a.svg"))
  shell.contains(problem, "built without Cairo")
end)

if not draw.open then return end

local function pixels(options)
  local signature, width, height = (">c16I4I4"):unpack(saved(picture, "a.PNG", options))
  expect.equal(signature:sub(2, 4), "PNG")
  return { width, height }
end

test("a picture has the size asked for", function()
  expect.equal(pixels(), { 1650, 1200 })
  expect.equal(pixels { width = 3, height = 2, dpi = 50 }, { 150, 100 })
  expect.equal(pixels { width = 11, dpi = 20 }, { 220, 160 })
  shell.contains(saved(picture, "a.svg", { width = 3, height = 2 }), 'width="216pt" height="144pt"')
end)

test("a PNG records its resolution, before its pixels", function()
  -- 11811 dots a metre, and the CRC that zlib gives for the chunk.
  local chunk = (">I4c4I4I4BI4"):pack(9, "pHYs", 11811, 11811, 1, 0x78A53F76)
  expect.equal(saved(picture, "a.png"):sub(34, 33 + #chunk), chunk)
  local coarse = saved(picture, "a.png", { dpi = 127 })
  expect.equal((">I4"):unpack(coarse, coarse:find("pHYs") + 4), 5000)
end)

test("with SOURCE_DATE_EPOCH every save of a figure has the same bytes", function()
  local folder <close> = shell.folder { ["save.lua"] = [[
    for _, name in ipairs(arg) do ife.plot{sin, title = "β"}:save(name) end]] }
  local run = folder:run("export SOURCE_DATE_EPOCH=86400; ife save.lua a.pdf a.svg a.png && "
    .. "ife save.lua b.png b.svg b.pdf c.svg c.pdf")
  expect.equal({ run.status, run.err }, { 0, "" })
  for _, name in ipairs { "b.png", "b.svg", "b.pdf", "c.svg", "c.pdf" } do
    assert(folder:read(name) == folder:read("a" .. name:sub(2)), name)
  end
  folder:run("SOURCE_DATE_EPOCH=0 ife save.lua d.pdf")
  assert(folder:read("d.pdf") ~= folder:read("a.pdf"))
  shell.contains(folder:run("SOURCE_DATE_EPOCH=noon ife save.lua e.pdf").err, "number of seconds")
end)

test("a missing font is warned about once, with its package", function()
  local folder <close> = shell.folder { ["fonts.conf"] = "<fontconfig></fontconfig>",
    ["save.lua"] = 'ife.plot(sin):save("a.png")\nife.plot(sin):save("b.png")' }
  local run = folder:run("FONTCONFIG_FILE=$PWD/fonts.conf ife save.lua")
  expect.equal({ run.status, select(2, run.err:gsub("fonts%-dejavu%-core", "")) }, { 0, 1 })
  expect.equal(folder:run("ife save.lua").err, "")
end)

test("a PDF is whole, with its font inside", function()
  local pdf = saved(picture, "a.pdf")
  assert(pdf:find("^%%PDF%-") and pdf:find("%%%%EOF\n$"))
  shell.contains(pdf, "/FontFile")
end)

test("an SVG carries its words as text", function()
  local svg = saved(picture, "a.svg")
  shell.contains(svg, "<title>A &lt;b&gt; &amp; ]]&gt; $x_1$ β</title>")
  shell.contains(svg, "; x; sin; series 2</desc>")
  assert(svg:find("</svg>\n$"))
end)

-- The path data of the lines in the palette's first colour.
local function curves(svg)
  local found = {}
  for element in svg:gmatch("<path[^>]*>") do
    if element:find('stroke[:=]"?rgb%(0%%, ?44%.7') then
      found[#found + 1] = element:match(' d="(.-)"')
    end
  end
  return found
end

test("a line is drawn where its points are, in parts between its gaps", function()
  local parts = curves(saved(ife.plot { { y = { 0, 1, 0 / 0, 1, 0 }, style = "line" } }, "a.svg"))
  expect.equal(#parts, 2)
  local y1, y2 = parts[1]:match("^M %S+ (%S+) L %S+ (%S+)")
  local y3, y4 = parts[2]:match("^M %S+ (%S+) L %S+ (%S+)")
  expect.equal({ y3, y4 }, { y2, y1 })
  expect.below(tonumber(y2) + 150, tonumber(y1))
end)

test("a file's size does not grow with the data", function()
  math.randomseed(1)
  local noise = {}
  for i = 1, 200000 do noise[i] = random() end
  expect.below(#saved(ife.plot { { y = noise, style = "line" } }, "a.svg"), 200000)
end)

test("any text and any numbers can be drawn", function()
  local odd = "\0\27\255\u{FFFF}\u{FDD0}\u{D800}\u{1F600}中" .. ("w"):rep(900)
  local figure = ife.plot { { x = { -1e308, 0, 1e308 }, y = { 5e-324, huge, 1e308 }, label = odd,
    style = "both" }, title = odd, xlabel = odd, ylabel = odd, ylim = { 0, 1e-200 } }
  for _, name in ipairs { "a.pdf", "a.png" } do
    expect.below(1000, #saved(figure, name, { width = 2, height = 1.5 }))
  end
  local svg = saved(figure, "a.svg")
  assert(utf8.len(svg) and not svg:find("[\0-\8\14-\31]"))
end)

test("bad sizes and names are refused", function()
  expect.error(function() picture:save("a.jpg") end, "a figure saves as .svg, .pdf or .png")
  expect.error(function() picture:save() end, "the path is nil")
  expect.error(function() picture.save("a.svg") end, "with a colon")
  expect.error(function() saved(picture, "a.svg", { width = 800 }) end, "from 2 to 50 inches")
  expect.error(function() saved(picture, "a.png", { dpi = 0 / 0 }) end, "dpi is NaN")
  expect.error(function() saved(picture, "a.png", { width = 50, dpi = 2400 }) end, "too large")
end)
