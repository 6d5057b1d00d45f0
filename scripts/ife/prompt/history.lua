-- The history file: one entry a line, with its own line breaks escaped. It is only ever appended
-- to, a whole entry at a time, so any number of prompts can share it. Only its owner may read
-- it. Failures are silent.
local system = require "ife.system"

local history = {}

local RECALLED_BYTES = 1 << 19

local function absolute(variable)
  return (os.getenv(variable) or ""):match("^/.*")
end

local function find_path()
  local chosen = os.getenv("IFE_HISTORY")
  if chosen then return chosen ~= "" and chosen or nil end
  local home = absolute("HOME")
  local state = absolute("XDG_STATE_HOME") or home and home .. "/.local/state"
  return state and state .. "/ife/history"
end

local function recent_text(path)
  local file <close> = io.open(path, "rb")
  local size = file and file:seek("end")
  if not size then return "" end
  system.make_private(path)
  file:seek("set", math.max(0, size - RECALLED_BYTES))
  local text = file:read(RECALLED_BYTES) or ""
  return size > RECALLED_BYTES and text:gsub("^[^\n]*", "") or text
end

--- The latest entries, oldest first.
---@return string[]
function history.load()
  local path, entries = find_path(), {}
  for line in (path and recent_text(path) or ""):gmatch("[^\n]+") do
    entries[#entries + 1] = line:gsub("\\(.)", { n = "\n", ["\\"] = "\\" })
  end
  return entries
end

--- Adds an entry, making the file and its folders if need be.
---@param entry string
function history.append(entry)
  local path = find_path()
  if not path then return end
  for slash in path:gmatch("()/") do system.make_folder(path:sub(1, slash)) end
  system.make_private(path)
  local file <close> = io.open(path, "ab")
  if not file then return end
  file:setvbuf("no") -- so that the entry goes in one write
  file:write(entry:gsub("[\\\n]", { ["\n"] = "\\n", ["\\"] = "\\\\" }) .. "\n")
end

return history
