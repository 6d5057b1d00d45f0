-- The expectations must fail when they should, or no other test means anything.
local NAN = 0 / 0

local function fails(text, expectation, ...)
  local passed, message = pcall(expectation, ...)
  assert(not passed, "the expectation passed")
  assert(message:find(text, 1, true), message)
end

test("close compares absolutely, numbers and tables alike", function()
  expect.close(1, 1.5, 0.5)
  expect.close({ 1, { a = 2 } }, { 1, { a = 2 + 1e-13 } })
  fails("got 1000, expected 1001 within 0.5", expect.close, 1000, 1001, 0.5)
  fails('[2]["a"] is 2', expect.close, { 1, { a = 2 } }, { 1, { a = 3 } })
  fails("[2] is nil", expect.close, { 1 }, { 1, 2 })
  fails("[2] is 2", expect.close, { 1, 2 }, { 1 })
  fails("off by", expect.close, maxinteger, mininteger, 1)
  fails('got "1"', expect.close, "1", 1)
  fails("got nil", expect.close, nil, nil)
  fails("negative", expect.close, 1, 1, -1)
end)

test("NaN passes nothing", function()
  fails("NaN", expect.close, NAN, 1, 1e300)
  fails("NaN", expect.close, 1, NAN, 1e300)
  fails("NaN", expect.close, { NAN }, { NAN })
  fails("NaN", expect.close, 1, 1, NAN)
  fails("NaN", expect.equal, NAN, NAN)
  fails("NaN", expect.below, NAN, huge)
  fails("NaN", expect.below, 1, NAN)
  fails("NaN", expect.rate, { rates = { l2 = NAN } }, "l2", 0)
  fails("NaN", expect.rate, { rates = { l2 = 2 } }, "l2", NAN)
end)

test("equal looks inside tables, cyclic ones too", function()
  local a, b = { "x" }, { "x" }
  a.self, b.self = a, b
  expect.equal(a, b)
  b[1] = "y"
  fails('[1] is "x", expected "y"', expect.equal, a, b)
end)

test("below is strict", function()
  expect.below(1, 2)
  fails("below 1", expect.below, 1, 1)
  fails("got nil", expect.below, nil, 1)
end)

test("rate wants the order or better", function()
  local study = { rates = { l2 = 2.9 } }
  expect.rate(study, "l2", 3)
  expect.rate(study, "l2", 2)
  fails("is 2.9, expected order 4", expect.rate, study, "l2", 4)
  fails("at least 2.99", expect.rate, study, "l2", 3, 0.01)
  fails("no rate for h1", expect.rate, study, "h1", 1)
  fails('did you mean "l2"', expect.rate, study, "L2", 1)
  fails("p:study", expect.rate, 3, "l2", 1)
end)

test("error wants an error with the plain text", function()
  expect.equal(expect.error(function() error("50% (off)", 0) end, "% ("), "50% (off)")
  fails("there was none", expect.error, function() end, "x")
  fails("got: other", expect.error, function() error("other", 0) end, "x.")
  fails("takes a function", expect.error, nil, "nil")
end)
