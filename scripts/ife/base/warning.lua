-- Writes warnings to standard error. Repeats from one line of code are shown once and then counted.
local check = require "ife.base.check"

local warning = {}

-- Those shown since the last count, in order and by their place and wording.
local shown = {}

local function write(place, text)
  io.stdout:flush()
  local label = require("ife.base.style").paint(io.stderr, "strong", "warning:")
  io.stderr:write(label, " ", place, text, "\n")
end

--- Shows a warning at the user's line, unless that line gave it before, with any other numbers.
---@param text string
function warning.show(text)
  local place = check.where()
  local key = place .. text:gsub("%-?%d[%d.e+-]*", "")
  if shown[key] then
    shown[key].repeats = shown[key].repeats + 1
    return
  end
  shown[key] = { place = place, text = text, repeats = 0 }
  shown[#shown + 1] = shown[key]
  write(place, text)
end

--- Says how often each warning came again, and starts afresh. For the end of a script or an entry.
function warning.count_repeats()
  local counted = shown
  shown = {}
  for _, entry in ipairs(counted) do
    if entry.repeats > 0 then
      local opening = entry.text:match("^" .. ("%S*%s?"):rep(6)):gsub("[%s,;:]+$", "")
      write(entry.place, ('"%s ..." came %d more time%s'):format(opening, entry.repeats,
        entry.repeats == 1 and "" or "s"))
    end
  end
end

return warning
