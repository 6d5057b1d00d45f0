-- Scripts as people write them: Greek letters, typographic signs and encodings.
local shell = require "support.shell"
local source = require "ife.source"

local function value(text, env) return assert(source.load(text, "=text", env))() end
local function refusal(text) return select(2, source.load(text, "=text")) end

test("Greek letters read as their names", function()
  expect.equal(value("return π/6"), pi / 6)
  expect.equal(value("return {β = 1, λ = 2, Δx = 3, Ω = 4, α₁ = 5, ϕ = 6, ς = 7, τ = 8}"),
    { beta = 1, lambda = 2, Deltax = 3, Omega = 4, alpha1 = 5, phi = 6, sigma = 7, tau = 8 })
  expect.equal(value("return γ * x", { gamma = 2, x = 4 }), 8)
end)

test("strings and comments stay as they are", function()
  local text = "return 'β − “x”', [==[π]]]==], \"\\\"α\\z\n  γ\" -- √ ’\n--[[ ∞\n ]]"
  expect.equal(source.translate(text, "=text"), text)
  expect.equal({ value(text) }, { "β − “x”", "π]]", '"αγ' })
end)

test("typographic minus signs subtract, and never make a comment", function()
  expect.equal({ value("return 3 − 1, 3 – 1, 1e−3, 1−−1, 1-−1, 1−-1, 1−\u{200B}-1, 1-\u{200B}-1") },
    { 2, 2, 1e-3, 2, 2, 2, 2, 2 })
end)

test("other signs and odd spaces work", function()
  expect.equal({ value("return\u{A0}2×3·4÷8,\u{2009}1 ≤ 2, 1 ≥ 2, 1 ≠ 2") },
    { 3, true, false, true })
end)

test("curly quotes make strings", function()
  expect.equal({ value([[return “it's β”, ‘a "b"’, „c“, “d"]]) }, { "it's β", 'a "b"', "c", "d" })
end)

test("what has no safe reading is named, with its line", function()
  expect.equal(refusal("x = 1\ny = x²"), "text:2: '²' (U+00B2) cannot be part of code; write ^2")
  shell.contains(refusal("x = 1 — a remark"), "em dash")
  shell.contains(refusal("größe = 1"), "U+00F6")
  shell.contains(refusal('x = "lobatto”'), "curly quote ”")
  shell.contains(refusal("x = \xE9"), "0xE9")
end)

local function wide(text, format)
  return (text:gsub(utf8.charpattern, function(c) return format:pack(utf8.codepoint(c)) end))
end

local SCRIPT = "-- café\nlocal \u{B5} = 5 – 2\nreturn mu .. “é” .. [[\n€\n]]\n"
local FORMS = {
  ["UTF-8"] = SCRIPT,
  ["UTF-8 with a mark"] = "\u{FEFF}" .. SCRIPT,
  ["CRLF"] = SCRIPT:gsub("\n", "\r\n"),
  ["CR"] = SCRIPT:gsub("\n", "\r"),
  ["a #! line"] = "#!/usr/bin/env ife\n" .. SCRIPT,
  ["a mark, #! and CRLF"] = ("\u{FEFF}#!/usr/bin/env ife\n" .. SCRIPT):gsub("\n", "\r\n"),
  ["a closing Ctrl-Z"] = SCRIPT .. "\26",
  ["UTF-16LE"] = wide("\u{FEFF}" .. SCRIPT:gsub("\n", "\r\n"), "<I2"),
  ["UTF-16BE"] = wide("\u{FEFF}" .. SCRIPT, ">I2"),
  ["UTF-16LE with no mark"] = wide(SCRIPT, "<I2"),
  ["UTF-16BE with no mark"] = wide(SCRIPT, ">I2"),
  ["UTF-32"] = wide("\u{FEFF}" .. SCRIPT, "<I4"),
  ["Windows-1252"] =
    "-- caf\xE9\nlocal \xB5 = 5 \x96 2\nreturn mu .. \x93\xE9\x94 .. [[\n\x80\n]]\n",
}

for name, bytes in pairs(FORMS) do
  test("a file in " .. name .. " loads through dofile, loadfile and require", function()
    local folder <close> = shell.folder { ["module.lua"] = bytes }
    local run = folder:run([[LUA_PATH=./?.lua ife -e 'io.write(dofile "module.lua",
      loadfile "module.lua"(), (require "module"))']])
    expect.equal(run, { out = ("3é€\n"):rep(3), err = "", status = 0 })
  end)
end

test("a script in UTF-16 runs from a file and from a pipe", function()
  local folder <close> = shell.folder { ["s.lua"] = wide("\u{FEFF}print(π > 3, 'β')\r\n", "<I2") }
  expect.equal(folder:run("ife s.lua; cat s.lua | ife").out, ("true\tβ\n"):rep(2))
end)

test("a #! line keeps the line numbers", function()
  expect.error(source.load_script("#!ife\r\n\r\nerror('here')", "=text"), "text:3: here")
end)

test("damaged and compiled files are refused", function()
  local function problem(bytes) return select(2, source.load_script(bytes, "=text")) end
  shell.contains(problem(wide("\u{FEFF}x = 1\ny", "<I2") .. "\0"), "text:2: this line is not valid")
  shell.contains(problem("\u{FEFF}x = '\xE9'"), "not valid UTF-8")
  shell.contains(problem("x = '\x81'"), "save the file as UTF-8")
  shell.contains(problem("\xE2 = 1"), "it was read as Windows-1252") -- beta in the Greek code page
  shell.contains(problem(string.dump(function() end)), "compiled")
end)

test("loadfile keeps its conventions", function()
  local folder <close> = shell.folder { ["f.lua"] = "return y, ..." }
  expect.equal({ loadfile(folder.path .. "/f.lua", "t", { y = 1 })(2) }, { 1, 2 })
  shell.contains(select(2, loadfile(folder.path .. "/none.lua")), "No such file")
  expect.error(function() dofile(folder.path) end, "Is a directory")
  expect.error(function() dofile {} end, "takes a file's name")
end)
