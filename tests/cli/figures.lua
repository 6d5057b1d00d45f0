-- Figures from the real binary: on a terminal, off one, and the paper's eight.
local shell = require "support.shell"
local terminal = require "support.terminal"

local BLUE = "\27[38;5;32m"
local PRINT = [[ -e 'print(ife.plot{sin})']]

local function frame_width(text)
  return utf8.len(text:match(".*\n( *└[^\n]*┘)"))
end

test("a figure at the prompt is in colour, and follows the window's size", function()
  local prompt <close> = terminal.prompt()
  prompt:enter('ife.plot{sin, xlabel = "wi" .. "de"}')
  expect.equal(frame_width(prompt:wait_for("wide")), 79)
  shell.contains(prompt:colours(), BLUE)
  prompt:tmux("resize-window", "-x", "60")
  prompt:wait_until("the new size", function()
    local device = prompt:tmux("display", "-p", "#{pane_tty}"):gsub("\n", "")
    return shell.capture("stty size <" .. shell.quote(device)):find(" 60\n")
  end)
  prompt:enter('ife.plot{sin, xlabel = "nar" .. "row"}')
  expect.equal(frame_width(prompt:wait_for("narrow")), 59)
end)

test("off a terminal there is no colour unless it is asked for", function()
  shell.lacks(shell.run("ife" .. PRINT).out, "\27")
  shell.contains(shell.run("ife --color=always" .. PRINT).out, BLUE)
end)

test("the locale chooses braille or ASCII, and COLUMNS the width", function()
  expect.equal(frame_width(shell.run("LC_ALL=C.UTF-8 COLUMNS=50 ife" .. PRINT).out), 49)
  local plain = shell.run("LC_ALL=C LANG=C.UTF-8 ife" .. PRINT).out
  assert(plain:find("+---", 1, true) and not plain:find("[\128-\255]"), plain)
end)

local ROOT = shell.capture("pwd"):gsub("\n$", "")
local EXAMPLE = "ife " .. shell.quote(ROOT .. "/examples/paper_figures.lua")

test("the paper's figures print without a folder, and leave no file", function()
  local folder <close> = shell.folder()
  local run = folder:run(EXAMPLE)
  expect.equal({ run.status, run.err, folder:run("ls").out }, { 0, "", "" })
  for number = 1, 8 do shell.contains(run.out, "Figure " .. number) end
end)

if not require("ife.draw").open then return end

test("the paper's figures save to a folder", function()
  local run = shell.run("mkdir out && " .. EXAMPLE .. " out >log && find out/* -size +4k | wc -l")
  expect.equal({ run.err, tonumber(run.out) }, { "", 24 })
end)
