-- Corrupts working calls of every public function, and makes them. It writes each call to the file
-- "calls" first, so that a crash or a hang leaves its name, and what goes wrong to "findings".
-- IFE_TEST_ONLY, such as "problem:with", limits it to one function.
local catalog = require "ife.help.catalog"
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local rand = require "support.random"
local inspect = require "ife.base.inspect"
local samples = require "support.sample_calls"
local values = require "support.hostile_values"

local CALLS_EACH = 120 * (tonumber(os.getenv("IFE_TEST_EFFORT")) or 1)

-- Functions with options get more calls, except under the sanitizers, where they would time out.
local TIMES_WITH_OPTIONS = os.getenv("ASAN_OPTIONS") and 1 or 3

local calls, findings = assert(io.open("calls", "w")), assert(io.open("findings", "w"))
local functions, methods_of = samples.collect(), {}
for _, each in ipairs(functions) do
  local class = each[1].class
  if class then
    methods_of[class] = methods_of[class] or {}
    table.insert(methods_of[class], each)
  end
end

local function sorted_keys(holder)
  local keys = {}
  for key in next, holder do keys[#keys + 1] = key end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

-- A table and a key in it, at any depth below holder[key], and the path there.
local function descend(holder, key, path)
  local value = rawget(holder, key)
  path = ("%s[%s]"):format(path, check.show(key))
  if not check.is_plain(value) or not next(value) or math.random(3) == 1 then
    return holder, key, path
  end
  return descend(value, rand.one_of(sorted_keys(value)), path)
end

-- The options that a function takes, which its examples need not all use.
local function options_of(sample)
  local topic = sample.class and catalog.method(sample.class, sample.name:match("[^:]*$"))
    or catalog.named(sample.name)
  return topic and fields.options[topic.takes]
end

local function choose_argument(sample, arguments)
  local options, last = options_of(sample), sample.arguments.n
  if options and math.random(2) == 1 then
    if not check.is_plain(sample.arguments[last]) then last = last + 1 end
    arguments[last] = check.is_plain(arguments[last]) and arguments[last] or {}
    return descend(arguments[last], rand.one_of(options), ("argument[%d]"):format(last))
  end
  return descend(arguments, math.random(last + 1), "argument")
end

-- Puts a hostile value in an argument, or in a public field of an object that is one. Returns what
-- it did, and how to put a field back.
local function corrupt(sample, arguments, value, in_field)
  local object = arguments[math.random(math.max(arguments.n, 1))]
  if in_field and type(object) == "table" and inspect.class(object) then
    local key = rand.one_of(sorted_keys(inspect.fields(object)))
    local before = rawget(object, key)
    rawset(object, key, samples.copy(before))
    local holder, place, path = descend(object, key, inspect.class(object))
    rawset(holder, place, value.make())
    return path .. " = " .. value.source, function() rawset(object, key, before) end
  end
  local holder, place, path = choose_argument(sample, arguments)
  holder[place] = value.make()
  return path .. " = " .. value.source
end

local function has_nan(value, seen)
  if type(value) ~= "table" or seen[value] then return value ~= value end
  seen[value] = true
  for _, field in next, value do
    if has_nan(field, seen) then return true end
  end
end

-- Makes one call, in a coroutine so that callbacks can try to yield. Returns its result.
local function attempt(story, callee, arguments, overwritten)
  calls:write(("%.2f s, %s\n"):format(os.clock(), story)):flush()
  local thread = coroutine.create(callee)
  local worked, result = coroutine.resume(thread, table.unpack(arguments, 1, arguments.n + 1))
  coroutine.close(thread)
  if worked and has_nan(result, {}) then findings:write(story, " gave NaN\n"):flush() end
  -- Whoever overwrites a field may get any error, but bad arguments should get one of our checks.
  if not worked and not overwritten and type(result) == "string" and result:find("^%[ife%]") then
    findings:write(story, " raised ", result, "\n"):flush()
  end
  return worked and result
end

-- What a corrupted call returns must be sound too: a problem's functions run when it is solved.
local function use(story, object, depth)
  local methods = methods_of[inspect.class(object)]
  for _ = 1, methods and depth or 0 do
    local sample = rand.one_of(rand.one_of(methods))
    local arguments = samples.copy(sample.arguments)
    local sequel = story .. ", then " .. sample.name
    arguments[1] = object
    use(sequel, attempt(sequel, sample.callee, arguments), depth - 1)
  end
end

local function try(each, seed)
  math.randomseed(seed, #each.name)
  local sample = rand.one_of(each)
  local arguments, in_field = samples.copy(sample.arguments), seed % 4 == 0
  local change, undo = corrupt(sample, arguments, values[seed % #values + 1], in_field)
  local story = ("seed %d: %s with %s"):format(seed, each.name, change)
  local result = attempt(story, sample.callee, arguments, undo)
  if undo then return undo() end
  use(story, result, 3)
end

for _, each in ipairs(functions) do
  local times = options_of(each[1]) and TIMES_WITH_OPTIONS or 1
  local wanted = each.name:find(os.getenv("IFE_TEST_ONLY") or "", 1, true)
  for seed = 1, wanted and times * CALLS_EACH or 0 do try(each, seed) end
end
calls:write(("finished %d functions\n"):format(#functions)):close()
