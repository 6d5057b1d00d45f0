-- An unreliable result carries a warning that names the cause and the fix; a sound one has none.
local hidden = require("support.hide").function_of_x
local rand = require "support.random"
local paper = require "support.paper"
local shell = require "support.shell"

local function warned(fields, options, ...)
  local text = table.concat(ife.problem(fields):solve(options).warnings, "\n")
  for _, part in ipairs { ... } do shell.contains(text, part) end
end

local function silent(fields, options)
  expect.equal(ife.problem(fields):solve(options).warnings, {})
end

test("a kinked flux under the paper's method", function()
  for _, fields in ipairs { { f = { 1, 0 } }, { f = 1, c = { 0, 1 } }, { f = 1, gamma = 1 },
    { f = { 1, 1.0001 } }, { exact = { "x^2", "0.09 + 0.12*(x - 0.3)" } } } do
    fields.interfaces, fields.beta = 0.3, { 1, 5 }
    warned(fields, { n = 8 }, "kink at x = 0.3", '"enriched"')
    silent(fields, { n = 8, degree = 1 })
    silent(fields, { n = 8, method = "enriched" })
    silent(fields, { n = 10 })
    silent(fields)
  end
end)

test("silence where the paper's hypothesis holds, even with f given by hand", function()
  rand.each(100, function()
    local interfaces = rand.positions(random(3), 0, 1)
    local beta = rand.list(#interfaces + 1, function() return rand.magnitude(-1, 12) end)
    local mesh = { n = random(20), degree = random(2, 8) }
    local p =
      paper.problem(interfaces, beta, { gamma = rand.between(-1, 1), c = rand.between(0, 9) })
    expect.equal(p:solve(mesh).warnings, {})
    local f = rand.list(#beta, function(k)
      return function(x) return cos(x) - p.gamma * sin(x) / beta[k] + p.c * p.exact[k](x) end
    end)
    expect.equal(p:with { f = f }:solve(mesh).warnings, {})
    local bare = p:with { exact = false, f = f, left = p.exact[1](0), right = p.exact[#beta](1) }
    expect.equal(bare:solve(mesh).warnings, {})
  end)
end)

test("a coefficient that jumps where no interface is declared", function()
  for _, name in ipairs { "beta", "gamma", "c", "f" } do
    for _, place in ipairs { 0.37, 0.5, 1e-4 } do
      local function step(x) return x < place and 1 or 9 end
      for _, g in ipairs { step, hidden(step) } do
        warned({ [name] = g }, { n = 8 }, name .. " jumps at x = " .. place .. ",", "interfaces")
        silent({ [name] = g, interfaces = place }, { n = 8, method = "enriched" })
      end
    end
  end
  warned({ exact = "abs(x - 0.4)" }, nil, "exact jumps at x = 0.4")
  silent({ f = "abs(x - 0.4)", beta = hidden(function(x) return 1 + abs(x - 0.6) end) }, nil)
  silent({ f = "tanh((x - 0.4)/1e-7)" }, { n = 8 })
end)

test("a mesh too coarse for the convection", function()
  for degree = 1, 6 do
    warned({ beta = 1e-4, gamma = 1, f = 1 }, { n = 16, degree = degree }, "convection", "Peclet",
      "refine")
  end
  warned({ beta = 0.01, gamma = -1, left = 1 }, { n = 10 }, "convection")
  warned({ gamma = 100, left = { flux = -1 } }, { n = 32 }, "convection")
  silent({ beta = 1e-4, gamma = 1, f = 1 }, { n = 10000 })
  silent({ beta = 1e-4, gamma = 1, exact = cos }, { n = 16 })
end)

test("data that contradict exact", function()
  warned({ exact = cos, f = 1 }, { n = 4 }, "f contradicts exact")
  warned({ exact = sin, f = "sin(x) + exp(-((x - 0.95)/0.01)^2)" }, { n = 4 }, "f contradicts")
  warned({ exact = cos, left = 0 }, { n = 4 }, "left contradicts exact", "is 1, not 0")
  warned({ exact = cos, right = { flux = 0 } }, { n = 4 }, "right contradicts exact")
  warned({ exact = cos, right = { h = 1, ambient = 0 } }, { n = 4 }, "right contradicts exact")
  warned({ exact = cos, derivative = sin }, { n = 4 }, "derivative contradicts exact")
  warned({ exact = cos, interfaces = { at = 0.5, jump = 1 } }, { n = 4 },
    "jump at x = 0.5 contradicts")
  warned({ exact = { "x", "x + 1e-9" }, interfaces = 0.5 }, { n = 4 },
    "exact jumps by 1e-09 at x = 0.5")
  warned({ exact = cos, interfaces = 0.5, beta = { 1, 2 } }, { n = 4 }, "flux_jump")
  silent({ exact = cos, f = cos, derivative = "-sin(x)", left = 1, right = { flux = -sin(1) } },
    { n = 4 })
  silent({ exact = { "x", "3*x" }, interfaces = { at = 0.5, jump = 1, flux_jump = 2 } }, { n = 4 })
end)

test("a nearly singular problem", function()
  local insulated = { flux = 0 }
  warned({ c = -pi ^ 2 * (1 + 1e-11), f = 1 }, nil, "nearly singular")
  warned({ c = -pi ^ 2, f = 1 }, { n = 8 }, "nearly singular", "change c")
  warned({ c = -pi ^ 2 * 1.0001, f = 1 }, { n = 4 }, "nearly singular", "refine")
  warned({ c = -4 * pi ^ 2, f = "x" }, { n = 100, degree = 1 }, "nearly singular")
  warned({ c = 1e-12, f = "cos(pi*x)", left = insulated, right = insulated }, { n = 8 },
    "nearly singular")
  for k = 1, 4 do
    for _, mesh in ipairs { {}, { n = 1, degree = 32 }, { n = k, degree = 20 } } do
      warned({ c = -(k * pi) ^ 2 * (1 + 1e-8), f = "1 + x" }, mesh, "nearly singular")
    end
  end
  warned({ c = -1e4, f = 1 }, { n = 8 }, "oscillation")
  silent({ c = -9, f = 1 }, { n = 8 })
  warned({ c = 1e-12, f = 1, left = insulated, right = insulated }, { n = 8 }, "nearly singular")
  silent({ c = 1e-4, f = 1, left = insulated, right = insulated }, { n = 8 })
  silent({ beta = 1e12, f = 1, left = insulated, right = { h = 1, ambient = 0 } }, { n = 8 })
  for _, c in ipairs { -20, -30, -50, -100 } do
    silent({ c = c, exact = cos }, { n = 8, degree = 1 })
  end
end)

test("a coefficient that cannot be integrated to round-off", function()
  warned({ f = "1/sqrt(1 - x)" }, { n = 4 }, "f is too rough", "near x = 1")
  warned({ beta = "sqrt(1 - x)", right = 1 }, { n = 4 }, "beta is too rough")
  warned({ interfaces = 0.5, beta = "sqrt(abs(x - 0.5))", right = 1 }, nil, "beta is too rough",
    "was not reached")
end)

test("each warning goes to standard error once, with the user's line", function()
  local result = shell.run("ife -", [[
    local p = ife.problem{interfaces = 0.3, f = {1, 0}}
    local u = p:solve{n = 8}
    u:error("l2", {against = u}); u(0.5)
    p:study{n = {4, 8, 16}}]])
  expect.equal({ result.out, select(2, result.err:gsub("warning: ", "")) }, { "", 2 })
  shell.contains(result.err, ":2: the flux has a kink")
  shell.contains(result.err, ":4: the flux has a kink")
end)

test("repeats from one line are shown once and then counted", function()
  for _, ending in ipairs { "", "os.exit(0)", "error('no')" } do
    local result = shell.run("ife -", [[
      for k = 1, 50 do
        local u = ife.problem{interfaces = 0.3 + k/1e3, f = {1, 0}}:solve{n = 8}
        assert(u.warnings[1]:find("kink"))
      end
      ife.problem{interfaces = 0.3, f = {1, 0}}:solve{n = 8}
      ]] .. ending)
    expect.equal(select(2, result.err:gsub("first order", "")), 2)
    shell.contains(result.err, ':2: "the flux has a kink at ..." came 49 more times')
  end
end)

test("a derived jump is not presented as the only one", function()
  local several = ife.problem { interfaces = { 0.3, 0.6 }, exact = { 0, 1, 3 } }:solve()
  shell.contains(several.warnings[1], "other interfaces may have derived jumps too")
  local single = ife.problem { interfaces = 0.3, exact = { 0, 1 } }:solve()
  shell.lacks(single.warnings[1], "other interfaces")
end)
