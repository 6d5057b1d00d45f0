-- The `ife` table and the globals that every script sees.
local ife = {}

for name, value in pairs(math) do
  -- math.type would hide Lua's own type.
  if _G[name] == nil then _G[name] = value end
end
_G.ife = ife

return ife
