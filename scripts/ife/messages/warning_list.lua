-- The warnings of one computation. Each states its cause and then the fix.
local warning_list = {}

---@class ife.WarningList
---@field [integer] { kind: string, text: string }
local WarningList = {}
WarningList.__index = WarningList

--- An empty list.
---@return ife.WarningList
function warning_list.new() return setmetatable({}, WarningList) end

--- Adds a warning, worded as by string.format.
---@param kind string
---@param format string
function WarningList:add(kind, format, ...)
  self[#self + 1] = { kind = kind, text = format:format(...) }
end

--- Whether there is a warning of this kind.
---@param kind string
---@return boolean
function WarningList:has(kind)
  for _, warning in ipairs(self) do
    if warning.kind == kind then return true end
  end
  return false
end

-- These name their field, and with it its unknown.
local ABOUT_THE_SYSTEM = { undeclared = true, rough = true, slow = true, unresolved = true }

--- Adds those warnings of another list whose kinds are new to this one.
---@param other ife.WarningList
---@param unknown string? the unknown of a system that they are about
function WarningList:merge(other, unknown)
  for _, warning in ipairs(other) do
    local is_own = unknown and not ABOUT_THE_SYSTEM[warning.kind]
    local text = is_own and ("for %s, %s"):format(unknown, warning.text) or warning.text
    if not self:has(warning.kind) then self:add(warning.kind, "%s", text) end
  end
end

--- Writes each warning to standard error, and returns their texts.
---@return string[]
function WarningList:announce()
  local texts = {}
  for i, warning in ipairs(self) do
    texts[i] = warning.text
    require("ife.base.warning").show(warning.text)
  end
  return texts
end

return warning_list
