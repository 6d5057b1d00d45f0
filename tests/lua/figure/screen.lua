-- Figures as text, for windows of any size and kind.
local figure = require "ife.figure"
local screen = require "ife.figure.screen"
local shell = require "support.shell"

local BRAILLE = "\xE2[\xA0-\xA3][\x80-\xBF]"

local function drawn(picture, window)
  local whole = { columns = 80, rows = 24, unicode = true, colour = false }
  for name, value in pairs(window or {}) do whole[name] = value end
  return screen.render(figure.model(picture), whole)
end

local function lines_of(text)
  local lines = {}
  for line in (text .. "\n"):gmatch("(.-)\n") do lines[#lines + 1] = line end
  return lines
end

local function widest(text)
  local most = 0
  for _, line in ipairs(lines_of(text)) do most = max(most, utf8.len(line)) end
  return most
end

local waves = ife.plot { sin, cos, xlim = { 0, 7 }, title = "Waves", ylabel = "β", interfaces = 2 }

test("a figure fits the window, and grows with it", function()
  for _, size in ipairs { { 40, 20 }, { 60, 24 }, { 80, 24 }, { 100, 50 } } do
    for _, unicode in ipairs { true, false } do
      local text = drawn(waves, { columns = size[1], rows = size[2], unicode = unicode })
      expect.equal(widest(text), size[1] - 1)
      expect.below(#lines_of(text), size[2] - 1)
    end
  end
  shell.contains(drawn(waves, { columns = 1, rows = 1 }), "Waves")
end)

test("outside UTF-8 everything is ASCII, with Greek and powers spelt out", function()
  local text = drawn(ife.plot { "1e-7 * x", ylabel = "βuₕ′ − φ₁₂ 中" }, { unicode = false })
  assert(not text:find("[^\n -~]"), text)
  shell.contains(text, "betau_h' - phi_12 ? (x10^-7)")
end)

test("colour changes nothing else, and letters stand in for it", function()
  local one = ife.plot { sin, title = "Sine" }
  local coloured = drawn(one, { colour = true })
  shell.contains(coloured, "\27[38;5;32m")
  expect.equal(coloured:gsub("\27%[[%d;]*m", ""), drawn(one))
  shell.contains(drawn(waves), "⠒a⠒ sin   ⠒b⠒ cos   ┊ interface")
  assert(drawn(waves):find(BRAILLE .. "b" .. BRAILLE .. ".*└"), "no letter on the curve")
end)

test("a level line lies on the row of its tick", function()
  local level = ife.plot { 0, ylim = { -0.13, 1.07 } }
  for rows = 14, 40 do
    for _, line in ipairs(lines_of(drawn(level, { rows = rows }))) do
      local label = line:match("^ *(%S+) ┤")
      if label then expect.equal(line:find(BRAILLE) ~= nil, label == "0") end
    end
  end
end)

test("a jump has no line across it, and the interface is marked", function()
  local step = ife.plot { { 0, 1 }, interfaces = 0.5 }
  local inked = 0
  for _, line in ipairs(lines_of(drawn(step))) do
    if line:find(BRAILLE) then
      inked = inked + 1
    elseif line:find("│") then
      shell.contains(line, "┊")
    end
  end
  expect.equal(inked, 2)
end)

test("text cannot move the cursor, and wide letters keep panels aligned", function()
  shell.lacks(drawn(ife.plot { sin, title = "a\27[2J\7\u{9B}b\255" }), "\27")
  local wide = ife.plot { sin, ylabel = "温度" }
  local text = drawn(ife.plot { wide, ife.plot { cos, ylabel = "y" } }, { columns = 121 })
  shell.contains(text, "温度" .. (" "):rep(57) .. "y\n")
end)

test("panels go side by side in a wide window, and stack in a narrow one", function()
  local pair = ife.plot { waves, waves }
  assert(drawn(pair, { columns = 120 }):find("Waves +Waves"))
  assert(drawn(pair, { columns = 80 }):find("Waves\n.*Waves\n"))
end)

test("a long label is cut, and its scale factor is not", function()
  local long = ("long "):rep(30)
  local picture = ife.plot { "1e-7 * x", xlim = { 0, 1e6 }, xlabel = long, ylabel = long }
  for _, columns in ipairs { 25, 40, 80 } do
    local text = drawn(picture, { columns = columns })
    shell.contains(drawn(ife.plot { "1e-7 * x", ylabel = long }, { columns = columns }),
      "... (×10⁻⁷)\n")
    shell.contains(text, "... (×10⁶)")
    expect.equal(widest(text), columns - 1)
  end
end)

test("long titles and legends are cut to fit", function()
  local many = { title = ("long "):rep(100) }
  for i = 1, 60 do many[i] = { i, label = "level " .. i } end
  local text = drawn(ife.plot(many))
  expect.equal(widest(text), 79)
  expect.below(#lines_of(text), 23)
  assert(text:find("%.%.%.\n") and text:find("and %d+ more$"), text)
end)
