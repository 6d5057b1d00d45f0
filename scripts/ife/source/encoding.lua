-- Works out how a script or a table is encoded.
local system = require "ife.system"

local encoding = {}

-- The longer marks come first, as UTF-32LE's starts with UTF-16LE's.
local MARKS = {
  { "\xFF\xFE\0\0", "UTF-32LE" }, { "\0\0\xFE\xFF", "UTF-32BE" }, { "\xEF\xBB\xBF", "UTF-8" },
  { "\xFF\xFE", "UTF-16LE" }, { "\xFE\xFF", "UTF-16BE" },
}

-- Both are mostly ASCII, so in UTF-16 most of the bytes on one side of each pair are zero.
local function unmarked_utf16(bytes)
  local zeros, sample = { [0] = 0, 0 }, bytes:sub(1, 1024)
  for at in sample:gmatch("()\0") do zeros[at % 2] = zeros[at % 2] + 1 end
  if zeros[0] > #sample / 4 then return "UTF-16LE" end
  if zeros[1] > #sample / 4 then return "UTF-16BE" end
end

local function detect(bytes)
  for _, entry in ipairs(MARKS) do
    local mark, name = table.unpack(entry)
    if bytes:sub(1, #mark) == mark then return name, bytes:sub(#mark + 1) end
  end
  return unmarked_utf16(bytes) or utf8.len(bytes) and "UTF-8" or "Windows-1252", bytes
end

--- A file's text in UTF-8, without a byte-order mark.
---@param bytes string
---@return string? text nil if the bytes are not valid in the encoding
---@return string name of the encoding
---@return integer? line of the first invalid byte
function encoding.decode(bytes)
  local name, body = detect(bytes)
  if name == "UTF-8" and utf8.len(body) then return body, name end
  local text, whole = system.to_utf8(body, name)
  if whole then return text, name end
  local _, breaks = text:gsub("\n", "")
  return nil, name, breaks + 1
end

return encoding
