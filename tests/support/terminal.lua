-- A shell on a pseudo-terminal, inside a tmux server of its own. Tests wait for what the screen
-- shows, never for a time.
local shell = require "support.shell"

local terminal = {}

local Terminal = {}
Terminal.__index = Terminal

local PATIENCE = 60 -- seconds; only a failing test waits this long

function Terminal:tmux(...)
  local words = { "tmux", "-u", "-f", "/dev/null", "-S", self.folder.path .. "/.socket", ... }
  for i, word in ipairs(words) do words[i] = shell.quote(word) end
  return (shell.capture(table.concat(words, " ") .. " 2>&1"))
end

--- A shell whose prompt is "$ ", in a new folder with these files, which is also its home.
function terminal.shell(files)
  local self = setmetatable({ folder = shell.folder(files) }, Terminal)
  local home = self.folder.path
  self:tmux("new-session", "-d", "-x", "80", "-y", "50", "-c", home, "env", "-u", "NO_COLOR", "-u",
    "XDG_STATE_HOME", "-u", "IFE_HISTORY", "-u", "ENV", "HOME=" .. home, "INPUTRC=/dev/null",
    "LC_ALL=C.UTF-8", "PS1=$ ", "PATH=" .. shell.IFE:match("(.*)/") .. ":" .. os.getenv("PATH"),
    "sh", "-i")
  self:wait_for_line("$")
  return self
end

--- The same, with ife at its prompt.
function terminal.prompt(files)
  local self = terminal.shell(files)
  self:enter("ife")
  self:wait_for_line("ife>")
  return self
end

function Terminal:__close()
  self:tmux("kill-server")
  local _ <close> = self.folder
end

--- The screen and what has scrolled off it, without spaces at the ends of lines.
function Terminal:screen()
  return (self:tmux("capture-pane", "-p", "-J", "-S", "-"):gsub(" +\n", "\n"):gsub("\n+$", ""))
end

function Terminal:colours() return self:tmux("capture-pane", "-p", "-e") end

--- Waits until holds(screen) is true, and returns the screen.
function Terminal:wait_until(what, holds)
  local deadline = os.time() + PATIENCE
  repeat
    local screen = self:screen()
    if holds(screen) then return screen end
    os.execute("sleep 0.02")
  until os.time() > deadline
  error(("waited in vain for %s on this screen:\n%s"):format(what, self:screen()), 2)
end

function Terminal:wait_for(text)
  return self:wait_until(text, function(screen) return screen:find(text, 1, true) end)
end

--- Waits until the screen ends with these whole lines.
function Terminal:wait_for_line(...)
  local ending = "\n" .. table.concat({ ... }, "\n")
  return self:wait_until("the ending" .. ending .. "\n", function(screen)
    return ("\n" .. screen):sub(-#ending) == ending
  end)
end

--- Presses keys, by tmux's names for them.
function Terminal:press(...) self:tmux("send-keys", ...) end

local function send(self, text, ...)
  self.folder:write(".text", text)
  self:tmux("load-buffer", self.folder.path .. "/.text", ";", "paste-buffer", ...)
end

function Terminal:type(text) send(self, text) end

function Terminal:enter(text) send(self, text .. "\n") end

--- Pastes as a terminal does, between the marks that the program asked for.
function Terminal:paste(text) send(self, text, "-p") end

--- Enters a line at ife's prompt, and waits for it to give these lines and prompt again.
function Terminal:exchange(line, ...)
  self:enter(line)
  local lines = { "ife> " .. line, ... }
  lines[#lines + 1] = "ife>"
  return self:wait_for_line(table.unpack(lines))
end

--- What stty says of the terminal: by default all of its modes.
function Terminal:modes(question)
  local device = self:tmux("display", "-p", "#{pane_tty}"):gsub("\n", "")
  return (shell.capture(("stty %s <%s"):format(question or "-g", shell.quote(device))))
end

--- The process id of the ife that is at its prompt.
function Terminal:ife_process()
  self:exchange('io.popen("echo $PPID >.pid"):close();')
  return self.folder:read(".pid"):match("%d+")
end

return terminal
