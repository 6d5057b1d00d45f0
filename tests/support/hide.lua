-- Ways to hide from the tracer, so that a function is called directly.
local hide = {}

--- The same function of x.
function hide.function_of_x(g)
  return function(x) return g(string.unpack("d", string.pack("d", x))) end
end

--- The same number.
function hide.number(t) return tonumber(("%a"):format(t)) end

return hide
