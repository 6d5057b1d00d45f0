-- Values that no caller should pass. Each is Lua source, so that a failure can be retyped.
local PRELUDE = [[
local P = ife.problem{interfaces = 0.5, beta = {1, 2}, exact = {"x", "x/2 + 0.25"}}
local U = P:solve{n = 2}
local kept = 1
ife.problem{f = function(x) if kept == 1 then kept = x end return x end}:solve{n = 1}
local function cycle(key) local t = {}; t[key] = t; return t end
local function nest(depth) local t = {}; for _ = 1, depth do t = {t} end; return t end
local function many(count, value) local t = {}; for i = 1, count do t[i] = value end; return t end
local function after(calls, act)
  return function(x) calls = calls - 1; if calls < 0 then return act(x) end; return #tostring(x) end
end
-- A step of the collector in each of so many calls; an integration may make a million more.
local function collect(calls)
  return function() calls = calls - 1; if calls > 0 then collectgarbage("step") end; return 1 end
end
local function trap() error("trapped") end
local function descend(x) return 1 + descend(x) end
-- Lua drops a finalizer that falls due with the stack full (docs/limits.md), so none may.
local function recurse(x)
  collectgarbage("stop")
  local _ <close> = setmetatable({}, {__close = function() collectgarbage("restart") end})
  return descend(x)
end
local function solve_itself(x) return ife.problem{f = solve_itself}:solve{n = 1}(x) end
local function misuse_maths(x)
  for _, name in ipairs{"floor", "ceil", "abs", "log", "atan", "fmod", "modf", "max", "erf"} do
    for _, other in ipairs{kept, {}, 0, 1/0, 0/0} do
      pcall(math[name], x, other) pcall(math[name], other, x)
    end
  end
  return 1
end
]]

local SOURCES = [=[
nil
true
false
0
-0.0
-1
1
0.5
33
0/0
1/0
-1/0
1e-17
1e-300
5e-324
1e9
2^31
2^53
1e300
-1e300
1.7e308
math.maxinteger
math.mininteger
""
"1"
"x"
"-x"
"1/x"
"1/0"
"0/0"
"1e300*x"
"exp(700*x)"
"1/(x - 0.3)"
"("
"%s%d%"
"a\0b"
"\xff\xfe"
("y"):rep(1e5)
("("):rep(300) .. "x" .. (")"):rep(300)
"no/such/folder.csv"
{}
{{}}
{0/0}
{0/0, 0/0}
{-1/0, 1/0}
{-1.7e308, 1.7e308}
{0, 5e-324}
{0, 1e-200}
{0, 1e200}
{1, 1 + 2^-52}
{1, 0}
{0.5, 0.5}
{math.mininteger, math.maxinteger}
{1, nil, 3}
{[0] = 1, [-1] = 2}
{[1e9] = 1}
{[{}] = 1, [true] = 2}
{"a", print, U}
cycle(1)
cycle("at")
cycle("flux")
cycle("x")
nest(1e5)
many(2000, 0.5)
setmetatable({}, {__index = function() return 1 end, __len = function() return 1e18 end})
setmetatable({}, {__index = trap, __len = trap, __tostring = trap, __pairs = trap, __call = trap})
setmetatable({}, {__name = "ife.solution", __metatable = false})
setmetatable({}, getmetatable(U))
setmetatable({}, getmetatable(P))
P
U
{U, U}
ife.problem{domain = {5, 6}, f = 1}:solve{n = 1}
ife.basis{degree = 2}
P:study{n = {2, 4}}
ife.matrix{{1e308, -1e308, 0}, {-1e308, 1e308, 5e-324}, {0, 5e-324, 1}}
P:assemble{n = 1, degree = 1}.matrix
U:plot()
ife
io.stdout
coroutine.create(print)
kept
{kept, kept}
function() end
function() return 0/0 end
function() return 1/0 end
function() return 1e308 end
function() return "1" end
function() return {} end
function() return U end
function() return kept end
function(x) return x + kept end
function(x) local last = kept; kept = x; return 1 + 0*last*x end
function(x) kept = x*x; return 1 + x end
function(x) return x > 0.9 and 0/0 or 1 end
misuse_maths
function() error("raised") end
function() error() end
function() error(cycle(1)) end
function() error(setmetatable({}, {__tostring = trap})) end
function(x) error(x) end
function(x) coroutine.yield(x) return 1 end
function(x) return 1 + coroutine.wrap(function() coroutine.yield(x*x) end)() end
function(x) return 1 + P:solve{n = 2}(0.5) end
function(x) return 1 + ife.problem{f = function(y) return x*y end}:solve{n = 1}(0.5) end
function(x) return 2 + U(x) + U:error("l2") end
solve_itself
recurse
after(40, trap)
after(40, coroutine.yield)
after(40, function() return 0/0 end)
after(40, collect(20000))
]=]

local list, makers = {}, {}
for source in SOURCES:gmatch("[^\n]+") do
  list[#list + 1] = { source = source }
  makers[#list] = "function() return " .. source .. " end"
end
for i, make in ipairs(assert(load(PRELUDE .. "return {" .. table.concat(makers, ",\n") .. "}",
  "=hostile"))()) do
  list[i].make = make
end

return list
