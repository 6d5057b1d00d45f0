-- Seeded problems with the unknown in every place where it may appear, in every geometry and in
-- any units, meet their tolerance with no warning.
local manufactured = require "support.manufactured"
local rand = require "support.random"

local function check(seeds, options)
  local run = options.in_time and manufactured.evolve or manufactured.solve
  local tolerances = options.in_time and { 1e-3, 1e-5, 1e-7 } or { 1e-4, 1e-7, 1e-10 }
  return function()
    rand.each(seeds, function()
      local case, tol = manufactured.case(options), rand.one_of(tolerances)
      local worst, warnings = run(case, tol)
      expect.below(worst, 10 * tol)
      expect.equal(warnings, {})
    end)
  end
end

test("steady problems with data worked out by hand", check(100, {}))
test("steady problems derived from exact", check(40, { derived = true }))
test("steady systems with data worked out by hand", check(30, { count = 3 }))
test("steady systems derived from exact", check(15, { count = 2, derived = true }))
test("histories with data worked out by hand", check(15, { in_time = true }))
test("histories derived from exact", check(120, { in_time = true, derived = true }))
test("histories of systems with data worked out by hand", check(6, { in_time = true, count = 2 }))
test("histories of systems derived from exact",
  check(4, { in_time = true, count = 2, derived = true }))
