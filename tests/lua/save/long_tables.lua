-- Tables long enough for their numbers to be written natively, with 17 digits.
local readers = require "support.readers"
local rows = require "ife.rows"
local shell = require "support.shell"

local LONG = 20001 -- rows

local function next_to(x, steps)
  return (string.unpack("d", string.pack("j", string.unpack("j", string.pack("d", x)) + steps)))
end

local function expect_as_printf(values)
  local parts, i = {}, 0
  rows.write(function(part) parts[#parts + 1] = part end, { values }, {}, #values, " ", true)
  for text in table.concat(parts):gmatch("%S+") do
    i = i + 1
    local wanted = (math.type(values[i]) == "integer" and "%d" or "%.17g"):format(values[i])
    if text ~= wanted then expect.equal(text, wanted) end
  end
  expect.equal(i, #values)
end

test("numbers beside powers of ten and at the ends of the range have printf's digits", function()
  local values = { 0, 0.0, -0.0, -7, mininteger, maxinteger, 2 ^ 63, 5e-324, next_to(huge, -1) }
  for power = -322, 308 do
    for steps = -2, 2 do values[#values + 1] = next_to(tonumber("1e" .. power), steps) end
  end
  expect_as_printf(values)
end)

test("so do random numbers, and those whose 18th digit is an exact tie", function()
  randomseed(1)
  local values = {}
  for _ = 1, 30000 do
    values[#values + 1] = next_to(0, random(0x7FEFFFFFFFFFFFFF))
    values[#values + 1] = (random() - 0.5) * 10 ^ random(-6, 18)
    values[#values + 1] = random(1 << 52) / 2 ^ random(0, 8)
  end
  expect_as_printf(values)
end)

test("a long table keeps its gaps, infinities, texts and empty rows", function()
  local given = { { 0 / 0, "" }, { huge, "=1" }, { -huge, "" }, { 0 / 0, "a" } }
  for i = #given + 1, LONG do given[i] = { 0.1, "a" } end
  local d = ife.table(given)
  expect.equal(shell.saved(d, "d.csv", { title = "T" }):match("\n(.*)"),
    "NaN,,T\n1e999,\"'=1\",T\n-1e999,,T\n,a,T\n" .. ("0.10000000000000001,a,T\n"):rep(LONG - 4))
  shell.contains(shell.saved(d, "d.json"),
    "[null, 1e999, -1e999, null" .. (", 0.10000000000000001"):rep(LONG - 4) .. "]")
end)

test("points in any order get their layers, and one beside an interface moves onto it", function()
  local u = ife.problem { right = 1, layers = { { thickness = 0.1 }, { thickness = 0.2, beta = 2 },
    { thickness = 0.1, beta = 4 } } }:solve()
  local points, found = { 0.25, 0.26, 0.3, 0.35, 0.05, 0.06 }, {}
  for i, row in ipairs(readers.csv(shell.saved(u, "u.csv", { points = points }))) do
    found[i] = tonumber(row.layer)
    expect.equal(tonumber(row.derivative), u:derivative(tonumber(row.x), i == 3 and "-" or "+"))
  end
  expect.equal(found, { 2, 2, 2, 3, 3, 1, 1 })
  for problem, bad in pairs { ["points[3] is NaN"] = { 0.01, 0.02, 0 / 0 },
    ['points[2] is "0.02"'] = { 0.01, "0.02" }, ["points[2] is nil"] = { 0.01, nil, 0.02 } } do
    shell.contains(expect.error(function() shell.saved(u, "u.csv", { points = bad }) end), problem)
  end
end)
