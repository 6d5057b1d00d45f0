-- Classes whose objects show only their public fields, and keep the rest in a hidden state.
-- A class is found by its name, so a lower folder can recognise its objects without loading it,
-- and ife/methods.lua can give it the methods that a higher folder implements.
local arguments = require "ife.base.arguments"
local check = require "ife.base.check"

local class = {}

---@class ife.Class
---@field methods table<string, function> assign to this to define a method
---@field meta table the objects' metatable
---@field private table<table, table> each object's hidden state
---@field state fun(self: any, usage: string): table the state, or an error that shows `usage`
---@field new fun(public: table, state: table): table

local function create(name)
  local index = {}
  local this = {
    meta = { __name = "ife." .. name, __index = index },
    private = setmetatable({}, { __mode = "k" }),
  }
  this.methods = setmetatable({}, { __newindex = function(_, key, method)
    index[key] = arguments.counted(("%s:%s"):format(name, key), method, true)
  end })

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

local classes = {}

--- The class with this name, such as "solution". The first call creates it.
---@param name string
---@return ife.Class
function class.named(name)
  classes[name] = classes[name] or create(name)
  return classes[name]
end

return class
