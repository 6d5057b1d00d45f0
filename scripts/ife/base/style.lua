-- Whether to use colour, and the few colours of the prompt and its messages.
local system = require "ife.system"

local style = {}

--- The value of --color.
---@type "auto"|"always"|"never"
style.mode = "auto"

local CODES = { strong = "1", faint = "2", error = "1;31", prompt = "1;32", code = "36" }

--- Whether what is written to `stream` may be coloured.
---@param stream file*
---@return boolean
function style.enabled(stream)
  if style.mode ~= "auto" then return style.mode == "always" end
  return (os.getenv("NO_COLOR") or "") == "" and (os.getenv("TERM") or "dumb") ~= "dumb"
    and system.is_terminal(stream)
end

--- `text`, coloured for its role if `stream` takes colour.
---@param stream file*
---@param role "strong"|"faint"|"error"|"prompt"|"code"
---@param text string
---@return string
function style.paint(stream, role, text)
  if not style.enabled(stream) then return text end
  return "\27[" .. CODES[role] .. "m" .. text .. "\27[0m"
end

return style
