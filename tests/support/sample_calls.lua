-- Finds every public function and method, with calls of each that work, by watching the help's
-- examples run. Those print and save files, so this needs a process and a folder of its own.
local catalog = require "ife.help.catalog"
local check = require "ife.base.check"
local entry = require "ife.prompt.entry"
local inspect = require "ife.base.inspect"

---@class Sample
---@field name string such as "ife.basis" or "solution:flux"
---@field class string? of its first argument, for a method
---@field callee function
---@field arguments table packed

local samples = {}

-- Paths through the solver that the help's examples are too simple to take.
local RARER = [[
wall = ife.problem{geometry = "sphere", origin = 1, left = {h = 2, ambient = 1}, right = {flux = 1},
  layers = {{thickness = 0.5, beta = "1 + x", partition = 2, resistance = 0.1, name = "inner"},
    {thickness = 0.25, c = 1, f = function(x) return x < 1.6 and 1 or x end}}}
w = wall:solve{tol = 1e-6}
wall:solve{nodes = {1, 1.2, 1.75}, degree = 3, method = "enriched"}:plot("flux")
wall:with{f = w}:study{n = {2, 4}, norms = {"l2", "interface"}}
ife.problem{c = -40, f = function(x) return tostring(x) and x end}:solve{n = 2, degree = 4}
jumps = ife.problem{domain = {-1, 2}, interfaces = {{at = 0.3, jump = 1, flux_jump = 2}}, gamma = 3}
tied = jumps:assemble{n = 40, degree = 1, method = "enriched"}
tied:solution(tied.matrix:solve(tied.load)):error("max", {against = jumps:solve{n = 3}})
tied.stiffness:eigenvalues(tied.mass)
tied.matrix:cond()
jumps:solve{n = 20000}:integral(0, 1)
ife.problem{interfaces = 0.3, exact = "sin(x + t)"}:evolve{times = {0, 0.1}, n = 2, method = "ife"}
if package.preload["ife.engine_quad"] then
  ife.problem{exact = sin, beta = exp}:solve{n = 2, precision = "quad"}:error("l2")
end
]]

--- A copy of plain tables, in which other values are shared.
function samples.copy(value)
  if not check.is_plain(value) then return value end
  local copy = {}
  for key, field in pairs(value) do copy[key] = samples.copy(field) end
  return copy
end

local found, names, originals, watchers, depth = {}, {}, {}, {}, 0
local watch_object

local function watch(holder, key, name, class)
  local callee = rawget(holder, key)
  if type(callee) ~= "function" or watchers[callee] then return end
  local function watcher(...)
    local arguments = samples.copy(table.pack(...))
    depth = depth + 1
    local results = table.pack(pcall(callee, ...))
    depth = depth - 1
    if not results[1] then error(results[2], 0) end
    if depth == 0 then
      found[#found + 1] = { name = name, class = class, callee = callee, arguments = arguments }
      watch_object(results[2])
    end
    return table.unpack(results, 2, results.n)
  end
  names[name], watchers[watcher] = true, true
  originals[#originals + 1] = { holder, key, callee }
  rawset(holder, key, watcher)
end

function watch_object(object)
  local class, meta = inspect.class(object), debug.getmetatable(object)
  if not class then return end
  if catalog.method(class, "") then watch(meta, "__call", class .. "()", class) end
  watch(meta, "__tostring", "tostring(" .. class .. ")", class)
  while meta and type(meta.__index) == "table" do
    for key in pairs(meta.__index) do
      if catalog.method(class, key) or not getmetatable(meta.__index) then
        watch(meta.__index, key, class .. ":" .. key, class)
      end
    end
    meta = getmetatable(meta.__index)
  end
  local _ = tostring(object)
end

local function run_examples()
  for key in pairs(ife) do watch(ife, key, "ife." .. key) end
  for key in pairs(expect) do watch(expect, key, "expect." .. key) end
  for _, key in ipairs { "help", "demo" } do watch(_G, key, key) end
  for _, topic in ipairs(catalog.topics) do
    -- Without Cairo, the example of saving a figure fails. The help's own test sees to the rest.
    pcall(entry.run, (topic.setup or "") .. topic.example, "=example")
  end
  entry.run(RARER, "=rarer")
  for _, original in ipairs(originals) do rawset(table.unpack(original)) end
end

--- The functions in order of name, each as a list of its samples with a `name`.
---@return Sample[][]
function samples.collect()
  run_examples()
  local functions = {}
  for name in pairs(names) do
    local calls = { name = name }
    for _, sample in ipairs(found) do
      if sample.name == name then calls[#calls + 1] = sample end
    end
    assert(calls[1] or name == "figure:save" and not require("ife.draw").open,
      "no example in the help calls " .. name)
    functions[#functions + 1] = calls[1] and calls
  end
  table.sort(functions, function(a, b) return a.name < b.name end)
  return functions
end

return samples
