-- Classes whose objects show only their public fields, and keep the rest out of sight.
local arguments = require "ife.base.arguments"
local check = require "ife.base.check"

local class = {}

---@class ife.Class
---@field methods table<string, function>
---@field meta table the objects' metatable
---@field private table<table, table> each object's hidden state
---@field state fun(self: any, usage: string): table the state, or an error that shows `usage`
---@field new fun(public: table, state: table): table

--- Makes a class such as "solution".
---@param name string
---@return ife.Class
function class.new(name)
  local this = { methods = {}, private = setmetatable({}, { __mode = "k" }) }
  setmetatable(this.methods, { __newindex = function(methods, key, method)
    rawset(methods, key, arguments.counted(("%s:%s"):format(name, key), method, true))
  end })
  this.meta = { __name = "ife." .. name, __index = this.methods }

  function this.new(public, state)
    this.private[public] = state
    return setmetatable(public, this.meta)
  end

  function this.state(self, usage)
    return this.private[self]
      or check.fail("expected a %s but got %s; call it with a colon, as in %s", name,
        check.show(self), usage)
  end

  return this
end

return class
