-- Random choices for the seeded property tests.
local rand = {}

function rand.between(lo, hi) return lo + (hi - lo) * math.random() end

--- Between 10^lo and 10^hi, evenly in the exponent.
function rand.magnitude(lo, hi) return 10 ^ rand.between(lo, hi) end

function rand.one_of(list) return list[math.random(#list)] end

function rand.list(count, make)
  local list = {}
  for i = 1, count do list[i] = make(i) end
  return list
end

--- Increasing positions strictly inside (a, b).
function rand.positions(count, a, b)
  local list = rand.list(count, function() return a + (b - a) * rand.between(0.01, 0.99) end)
  table.sort(list)
  return list
end

--- Runs body(i) for i = 1..count, each with its own seed, which a failure names.
function rand.each(count, body)
  for i = 1, count * (tonumber(os.getenv("IFE_TEST_EFFORT")) or 1) do
    math.randomseed(i)
    local passed, problem = pcall(body, i)
    if not passed then error(("seed %d: %s"):format(i, problem), 0) end
  end
end

return rand
