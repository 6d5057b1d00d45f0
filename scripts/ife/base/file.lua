-- Paths to save to: their formats, and writing that either succeeds whole or changes nothing.
local check = require "ife.base.check"
local draft = require "ife.draft"

local file = {}

--- Raises the error for a save that failed.
---@param path string
---@param reason string
function file.fail(path, reason)
  check.fail('cannot save "%s": %s', path, reason)
end

--- Checks a path, and returns its extension.
---@param path any
---@param what string such as "a figure"
---@param formats string[] the extensions that it can have
---@return string format
function file.format(path, what, formats)
  if type(path) ~= "string" or path:find("\0", 1, true) or #path > 4000 then
    check.fail('the path is %s; it must be a file name such as "result.%s"', check.show(path),
      formats[1])
  end
  local extension = (path:match("%.(%w+)$") or ""):lower()
  for _, format in ipairs(formats) do
    if extension == format then return format end
  end
  file.fail(path, ("%s saves as .%s or .%s; end the name with one of them"):format(what,
    table.concat(formats, ", .", 1, #formats - 1), formats[#formats]))
end

--- Writes a file through `produce`, which calls `put` with each part of it.
---@param path string a leading ~/ is the home folder, as in a shell
---@param produce fun(put: fun(text: string))
---@return string path
function file.write(path, produce)
  local function must(result, reason)
    return result or file.fail(path, reason)
  end
  local home = path:sub(1, 2) == "~/" and os.getenv("HOME")
  local output <close> = must(draft.open(home and home .. path:sub(2) or path))
  produce(function(text) must(output:write(text)) end)
  must(output:commit())
  return path
end

return file
