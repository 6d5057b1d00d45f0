-- The expectations of `ife --test`. Each is written so that NaN fails it.
local check = require "ife.base.check"

local expect = {}

local DEFAULT_TOLERANCE, RATE_SLACK = 1e-12, 0.25

local function fail_at(place, got, wanted)
  check.fail("%s %s, expected %s", place == "" and "got" or place .. " is", check.show(got), wanted)
end

-- Calls compare(got, want, place) on each pair of entries, in tables within tables too.
local function each_pair(got, want, compare, place, seen)
  if not (check.is_plain(got) and check.is_plain(want)) then return compare(got, want, place) end
  seen[want] = seen[want] or {}
  if seen[want][got] then return end
  seen[want][got] = true
  local function descend(key)
    each_pair(got[key], want[key], compare, ("%s[%s]"):format(place, check.show(key)), seen)
  end
  for key in pairs(want) do descend(key) end
  for key in pairs(got) do
    if want[key] == nil then descend(key) end
  end
end

--- Expects |got - want| <= tol, of two numbers or of each pair in two tables.
---@param got number|table
---@param want number|table
---@param tol? number absolute; 1e-12 by default
function expect.close(got, want, tol)
  if tol == nil then tol = DEFAULT_TOLERANCE end
  if check.number("tol", tol) < 0 then check.fail("tol is %s; it cannot be negative", tol) end
  each_pair(got, want, function(a, b, place)
    if type(a) ~= "number" or type(b) ~= "number" then
      fail_at(place, a, type(b) == "number" and check.show(b) or "numbers, not " .. check.show(b))
    end
    local gap = math.abs(a + 0.0 - b)
    if a == b or gap <= tol then return end
    fail_at(place, a, ("%s within %g (off by %.3g)"):format(check.show(b), tol, gap))
  end, "", {})
end

--- Expects got == want, or two tables with equal entries.
---@param got any
---@param want any
function expect.equal(got, want)
  each_pair(got, want, function(a, b, place)
    if a == b then return end
    if type(a) == "string" and type(b) == "string" then
      check.fail("%s %q, expected %q", place == "" and "got" or place .. " is", a, b)
    end
    fail_at(place, a, check.show(b))
  end, "", {})
end

--- Expects got < bound.
---@param got number
---@param bound number
function expect.below(got, bound)
  if type(bound) ~= "number" then check.number("bound", bound) end
  if type(got) == "number" and got < bound then return end
  fail_at("", got, "a number below " .. check.show(bound))
end

--- Expects a study's fitted rate in a norm to be `order` or better.
---@param study table
---@param norm string
---@param order number
---@param slack? number how far short the fit may fall; 0.25 by default
function expect.rate(study, norm, order, slack)
  local rates = type(study) == "table" and study.rates
  if type(rates) ~= "table" then
    check.fail("expect.rate takes what p:study{...} returns, not %s", check.show(study))
  end
  if rates[norm or false] == nil then -- a norm of one's own has any name
    check.choice("norm", norm, require("ife.base.fields").choices.norms)
  end
  local least = check.number("order", order) - check.number("slack", slack or RATE_SLACK)
  local rate = rates[norm]
  if rate == nil then
    check.fail("the study has no rate for %s; it needs that column, with two rows above round-off",
      norm)
  end
  if type(rate) == "number" and rate >= least then return end
  fail_at("the rate for " .. norm, rate, ("order %g (at least %g)"):format(order, least))
end

--- Expects `work` to raise an error whose message contains `text`.
---@param work function
---@param text? string plain text, not a pattern
---@return string message
function expect.error(work, text)
  if type(work) ~= "function" or text ~= nil and type(text) ~= "string" then
    check.fail("expect.error takes a function and a string, not %s and %s", check.show(work),
      check.show(text))
  end
  local worked, problem = pcall(work)
  local wanted = text and ('an error with "%s"'):format(text) or "an error"
  if worked then check.fail("expected %s, but there was none", wanted) end
  local message = tostring(problem)
  if message:find(text or "", 1, true) then return message end
  check.fail("expected %s, got: %s", wanted, message)
end

for name, work in pairs(expect) do
  expect[name] = require("ife.base.arguments").counted("expect." .. name, work)
end

return expect
