-- Turns source text, as people write it, into Lua functions.
local source = {}

--- Like `load`, for text.
---@param text string
---@param chunkname string
---@param env? table
---@return function? chunk
---@return string? problem
function source.load(text, chunkname, env)
  return load(text, chunkname, "t", env or _G)
end

return source
