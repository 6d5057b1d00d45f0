-- Reading a problem's fields, and the advice for fields and methods that do not exist.
local error_report = require "ife.prompt.error_report"
local shell = require "support.shell"

local wall = ife.problem { right = 1, layers = {
  { thickness = 0.25, beta = 2 }, { thickness = 0.5, c = 3, resistance = 4 }, { thickness = 1 },
} }

local function copied(p, names)
  local fields = {}
  for _, name in ipairs(names) do fields[name] = p[name] end
  return fields
end

test("fields that were left out read as their values", function()
  expect.equal({ wall.domain, wall.beta, wall.c, wall.gamma, wall.left, wall.geometry },
    { { 0, 1.75 }, { 2, 1, 1 }, { 0, 3, 0 }, 0, 0, "slab" })
  expect.equal(wall.interfaces, { 0.25, { at = 0.75, resistance = 4 } })
  local ball = ife.problem { geometry = "sphere", interfaces = 0.5 }
  expect.equal({ ball.left, ball.interfaces, ball.domain }, { { flux = 0 }, 0.5, { 0, 1 } })
end)

test("pairs and p:with see only what was given", function()
  local count = 0
  for _ in pairs(wall) do count = count + 1 end
  expect.equal(count, 2)
  expect.equal(wall:with { layers = { { thickness = 2 } } }.domain, { 0, 2 })
end)

test("copying the fields gives the same problem", function()
  local all = require("ife.base.fields").options.problem
  for _, p in ipairs { wall, ife.problem { exact = "exp(x)" }, ife.problem { f = 1 },
    ife.problem { geometry = "sphere", f = 1 } } do
    expect.equal(ife.problem(copied(p, all)):solve()(0.4), p:solve()(0.4))
  end
  local flat = copied(wall, { "domain", "interfaces", "beta", "c", "right" })
  expect.close(ife.problem(flat):solve()(0.4), wall:solve()(0.4))
  local other = copied(wall, all)
  other.layers = { { thickness = 2 } }
  expect.close(ife.problem(other):solve()(1), 0.5)
  expect.error(function() wall:with { domain = { 0, 1 } } end, "takes the place of domain")
end)

test("physical names get advice", function()
  for name, advice in pairs { conductivity = "beta =", k = "beta =", D = "beta =", source = "f =",
    rho = "capacity = rho * cp", c_p = "capacity = rho * cp", Density = "capacity = rho * cp" } do
    expect.error(function() ife.problem { [name] = 1 } end, advice)
    expect.error(function() ife.problem { layers = { { thickness = 1, [name] = 1 } } } end, advice)
  end
end)

test("a missing method lists those of its own object", function()
  local u, h = wall:solve(), wall:evolve { initial = 0, times = 1, n = 4, tol = 1e-2 }
  local function message(work) return select(2, xpcall(work, error_report.describe)).message end
  shell.contains(message(function() return wall:solv(u) end), "did you mean solve? The methods")
  shell.contains(message(function() print(h, u:integrate(0, 1)) end), "did you mean integral?")
  shell.contains(message(function() ({ h })[1]:value(u) end), "the methods of this history are")
  shell.contains(message(function() h:times() end), "write .times")
  assert(not message(function() u:solv() end):find("solve"))
  expect.equal(u.maximum, nil)
end)
