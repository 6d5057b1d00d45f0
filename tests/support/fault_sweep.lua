-- For the prompt of faulty_ife, at which `step()` is entered again and again. One step makes a call
-- under a fault, and the next looks at the damage. What goes wrong is written to "findings".
local check = require "ife.base.check"
local faults = rawget(_G, "faults")
local inspect = require "ife.base.inspect"
local solution = require "ife.results.solution"
local samples = require "support.sample_calls"

local EFFORT = tonumber(os.getenv("IFE_TEST_EFFORT")) or 1

-- The numbers in a result that do not depend on how it was reached, such as on what was traced.
local function digest(value, numbers, inside_object)
  if type(value) == "number" and not inside_object then
    numbers[#numbers + 1] = value
  elseif inspect.class(value) == "solution" then
    local a, b = table.unpack(solution.describe(value).domain)
    for share = 0.15, 1, 0.35 do numbers[#numbers + 1] = math.abs(value(a + share * (b - a))) end
  elseif type(value) == "table" then
    for _, field in next, value do
      digest(field, numbers, inside_object or not check.is_plain(value))
    end
  end
  table.sort(numbers)
  return numbers
end

local function agree(got, want, tolerance)
  for i = 1, math.max(#got, #want) do
    local gap = math.abs((got[i] or 0 / 0) - (want[i] or 0 / 0))
    if not (got[i] == want[i] or gap <= tolerance * (1 + math.abs(want[i] or 0))) then return end
  end
  return true
end

-- Has the prompt make the call, and goes on at the next prompt. Returns its digest, if it worked.
local function call(sample, kind, first, length)
  local result, worked
  coroutine.yield(function()
    faults.arm(kind, first, length)
    result = sample.callee(table.unpack(sample.arguments, 1, sample.arguments.n))
    worked = true
  end)
  return worked and digest(result, {})
end

local function sweep(sample, kind, lengths, points, note)
  call(sample, kind, 0, 0) -- loads what it needs
  local want, chances = call(sample, kind, 0, 0), faults.chances()
  points = math.min(points, chances)
  for i = 1, points do
    local first = math.random((i - 1) * chances // points + 1, i * chances // points)
    local story = ("%s, with %s at chance %d"):format(sample.name, kind, first)
    note("calls", story)
    local got = call(sample, kind, first, lengths[math.random(#lengths)])
    note("outcomes", got and "worked" or "failed")
    if got and not agree(got, want, 1e-6) then note("findings", story .. ": a wrong result") end
  end
  local after = call(sample, kind, 0, 0)
  if not (after and agree(after, want, 0)) then
    note("findings", sample.name .. " is broken after " .. kind)
  end
end

local function sweep_all(kind, lengths, points)
  local files = {}
  for _, name in ipairs { "calls", "outcomes", "findings" } do files[name] = io.open(name, "w") end
  local function note(name, line) files[name]:write(line, "\n"):flush() end
  for _, each in ipairs(samples.collect()) do
    math.randomseed(1)
    -- The last samples are the rarer ones.
    for i = #each, math.max(1, #each - 3 * EFFORT), -1 do
      sweep(each[i], kind, lengths, points * EFFORT, note)
    end
  end
  note("calls", "finished")
end

--- Returns the function `step`.
---@param kind string of fault
---@param lengths integer[] how many chances in a row it may strike at
---@param points integer the most to try in one call
return function(kind, lengths, points)
  local thread, pending = coroutine.create(sweep_all), nil
  return function()
    local work = pending
    pending = nil
    if work then return work() end
    local survived
    survived, pending = coroutine.resume(thread, kind, lengths, points)
    if not survived then io.open("findings", "a"):write(tostring(pending), "\n"):close() end
    if coroutine.status(thread) == "dead" then os.exit(0, true) end
  end
end
