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

--- Adds those warnings of another list whose kinds are new to this one.
---@param other ife.WarningList
function WarningList:merge(other)
  for _, warning in ipairs(other) do
    if not self:has(warning.kind) then self[#self + 1] = warning end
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
