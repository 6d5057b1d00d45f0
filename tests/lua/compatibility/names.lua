-- Every public name in the reference of release 0.1.0, in use. The lists are written out so that
-- they do not follow the product. Never remove an entry.
local shell = require "support.shell"

local function words(text) return text:gmatch("%S+") end

local function expect_fields(object, types)
  for name, kind in pairs(types) do expect.equal({ name, type(object[name]) }, { name, kind }) end
end

local PRECISIONS = shell.has("quad") and "double quad" or "double"
local METHODS = "ife enriched fem"
local SETS = "node lobatto gauss interface linf"
local NORMS = SETS .. " l2 h1 energy"
local NODES = { 0, 0.4, 1 }

-- u = x^2 lies in every space of degree 2 or more, as beta does not jump.
local p = ife.problem { interfaces = 0.3, beta = 2, exact = "x^2" }
local u = p:solve { n = 4, degree = 2 }
local B = ife.basis { degree = 3, interfaces = 0.15, beta = { 1, 5 } }
local s = ife.problem { exact = "sin(x)", c = 1 }:study { n = { 4, 8 }, degree = 1 }
local e = ife.problem {}:eigs { count = 2 }
local h = ife.problem { exact = "x + t" }:evolve { times = { 0.5, 1 } }

test("globals", function()
  expect.equal(require "ife", ife)
  for name in words [[pi huge sqrt exp log erf erfc sin cos tan asin acos atan deg rad sinh cosh
    tanh abs min max floor ceil fmod modf random randomseed maxinteger mininteger tointeger ult]] do
    assert(_G[name] ~= nil and _G[name] == math[name], name)
  end
  expect.close({ sinh(1) + cosh(1), tanh(0), erf(1) + erfc(1) }, { exp(1), 0, 1 })
  expect.close({ log(8, 2), atan(1, 1), max(1, 3, 2) }, { 3, pi / 4, 3 })
  expect.equal({ type(1), math.type(1) }, { "number", "integer" })
  shell.contains(shell.run("ife -e 'help() demo()'").out, "plain_elements")
end)

test("help topics", function()
  for name in words [[ife help demo prompt lua math ife.problem coefficient interface layer boundary
    problem p:with p:solve p:interpolate p:study study solution u(x) u:derivative u:flux u:integral
    u:points u:error u:errors u:basis ife.basis basis B:legendre B:lobatto B:lobatto_derivative
    B:points p:eigs spectrum e:plot e:save p:evolve history h:plot h:save u:plot B:plot s:plot
    ife.plot series figure fig:save u:save s:save test expect.close expect.equal expect.below
    expect.rate expect.error]] do
    shell.contains(shell.run("ife -", ("help %q"):format(name)).out, "Example")
  end
end)

test("the fields of a problem, and the forms of a coefficient", function()
  local q = ife.problem { domain = { 1, 2 }, interfaces = { 1.5 }, geometry = "slab", beta = 2,
    gamma = "1", c = function() return 3 end, capacity = { 1, 2 }, f = "-4 + 2*x + 3*x^2",
    exact = "x^2", derivative = "2*x", left = 1, right = 4 }
  expect.close(q:solve()(1.25), 1.5625, 1e-9)
  expect.equal({ q.beta, q.domain, q.geometry }, { 2, { 1, 2 }, "slab" })
  expect.equal({ q:with { beta = 5 }.beta, q:with { f = false }.f }, { 5 })
  shell.contains(tostring(q), "Problem")
  expect.close(ife.problem { f = u }:solve()(0.5), (0.5 - 0.5 ^ 4) / 12, 1e-9)
  for geometry, m in pairs { cylinder = 1, sphere = 2 } do
    expect.close(ife.problem { geometry = geometry, f = 2 * m + 2 }:solve()(0), 1, 1e-9)
  end
end)

test("interfaces, layers and ends", function()
  local function check_jumps(fields)
    local v = ife.problem(fields):solve()
    expect.close(v:flux(1.5, "+"), v:flux(1.5, "-") + 4, 1e-9)
    expect.close(v(1.5, "+"), 2 * v(1.5, "-") + 0.1 * v:flux(1.5, "-") + 3, 1e-9)
  end
  check_jumps { domain = { 1, 2 },
    interfaces = { { at = 1.5, partition = 2, resistance = 0.1, jump = 3, flux_jump = 4 } } }
  check_jumps { origin = 1, layers = {
    { thickness = 0.5, partition = 2, resistance = 0.1, jump = 3, flux_jump = 4 },
    { thickness = 0.5 } } }
  local layered = ife.problem { layers = { { thickness = 1, name = "oak", beta = 2, gamma = 1,
    c = 3, capacity = 4, f = "1 + 3*x", exact = "x", derivative = 1 } } }
  expect.close(layered:solve()(0.5), 0.5, 1e-9)
  shell.contains(tostring(layered), "oak")
  expect.close(ife.problem { left = { flux = -1 }, right = { h = 2, ambient = 3 } }:solve()(0), 4.5)
end)

test("p:solve and p:interpolate", function()
  for call in words "solve interpolate" do
    for method in words(METHODS) do
      for precision in words(PRECISIONS) do
        local v = p[call](p, { n = 2, degree = 3, method = method, precision = precision })
        expect.equal({ v.n, v.degree, v.method }, { 2, 3, method })
        expect.close(v(0.7), 0.49)
      end
    end
    expect.equal(p[call](p, { nodes = NODES }):points("node"), NODES)
  end
  expect.below(p:solve { tol = 1e-6 }.estimate, 1e-6)
  expect_fields(p:solve(), { n = "number", degree = "number", unknowns = "number",
    method = "string", estimate = "number", warnings = "table" })
end)

test("a solution's methods", function()
  for side in words "- +" do
    expect.close({ u(0.3, side), u:derivative(0.3, side), u:flux(0.3, side) }, { 0.09, 0.6, 1.2 })
  end
  expect.close({ u { 0.5, 1 }, u:integral(), u:integral(0, 0.5) }, { { 0.25, 1 }, 1 / 3, 1 / 24 })
  for set in words(SETS) do assert(#u:points(set) > 0, set) end
  for norm in words(NORMS) do expect.below(u:error(norm), 1e-12) end
  local zero = ife.problem {}:solve()
  for quantity, size in pairs { value = 1, derivative = 2, flux = 4 } do
    expect.close(u:error({ 1 }, { quantity = quantity, against = zero }), size)
  end
  expect.close(u:errors(), { node = 0, linf = 0, lobatto = 0, gauss = 0, l2 = 0, h1 = 0 })
  expect.close(u:errors { against = zero }.node, 1)
  expect.equal(u:basis(2).degree, 2)
  shell.contains(tostring(u), "Solution")
end)

test("p:study", function()
  expect_fields(s, { rows = "table", rates = "table", predicted = "table", norms = "table",
    varies = "string", title = "string", notes = "table", warnings = "table" })
  expect_fields(s.rows[1], { n = "number", h = "number", degree = "number", l2 = "number",
    floor = "table" })
  expect.close({ s.rates.l2, s.predicted.l2 }, { 2, 2 }, 0.1)
  expect.equal({ s.varies, p:study { n = 4, degree = { 2, 3 } }.varies }, { "n", "degree" })
  shell.contains(tostring(s), s.title)
  for norm in words(NORMS) do
    for precision in words(PRECISIONS) do
      local study = p:study { nodes = { NODES }, method = "enriched", precision = precision,
        norms = { norm } }
      expect.equal({ study.norms, study.rows[1].floor[norm] }, { { norm }, true })
    end
  end
end)

test("ife.basis", function()
  expect.equal({ B.degree, B.interfaces }, { 3, { 0.15 } })
  expect.close({ B.norm[0], B.b[1] }, { 1.15 + 0.85 / 5, B.norm[1] / B.norm[0] })
  expect.close(B:legendre(1, { 0.5 }), { 0.5 - B.a[0] })
  expect.close(B:lobatto(2, 0.15, "-"), B:lobatto(2, 0.15, "+"))
  expect.close(B:lobatto_derivative(2, 0.15, "-"), 5 * B:lobatto_derivative(2, 0.15, "+"))
  expect.equal({ #B:points("gauss"), #B:points("lobatto") }, { 3, 4 })
  for precision in words(PRECISIONS) do
    expect.close(ife.basis { precision = precision }:points("lobatto"), { -1, 0, 1 })
  end
end)

test("p:eigs and p:evolve", function()
  expect_fields(e, { values = "table", modes = "table", estimate = "number", warnings = "table" })
  expect.close({ e.values, e.modes[1](0.5) }, { { pi ^ 2, 4 * pi ^ 2 }, sqrt(2) }, 1e-6)
  expect_fields(h, { times = "table", estimate = "number", warnings = "table" })
  expect.close({ #h, h.times, h[2](0.5) }, { 2, { 0.5, 1 }, 1.5 }, 1e-5)
  local meshes = { { tol = 1e-6 }, { nodes = NODES, degree = 8 } }
  for method in words(METHODS) do meshes[#meshes + 1] = { n = 8, degree = 4, method = method } end
  for _, options in ipairs(meshes) do
    expect.close(ife.problem {}:eigs(options).values[1], pi ^ 2, 1e-4)
    options.times, options.initial = { 0.1 }, "sin(pi*x)"
    expect.close(ife.problem {}:evolve(options)[1](0.5), exp(-0.1 * pi ^ 2), 1e-4)
  end
end)

local function view()
  return { title = "Heading", xlabel = "across", ylabel = "upward", xlim = { 0.1, 1 },
    ylim = { 0.001, 2 }, log = "none" }
end

local function expect_view(figure)
  for text in words "Heading across upward" do shell.contains(tostring(figure), text) end
end

test("the plots of results", function()
  for what in words "value flux error flux_error" do
    expect_view(u:plot(what, view()))
    expect_view(h:plot(what, view()))
  end
  for what in words "value flux" do expect_view(e:plot(what, view())) end
  for family in words "lobatto legendre" do expect_view(B:plot(family, view())) end
  expect_view(s:plot(view()))
  for axes in words "x y xy none" do
    local options = view()
    options.log = axes
    expect_view(u:plot(options))
  end
end)

test("ife.plot", function()
  local options = view()
  options[1], options.what, options.interfaces = u, "flux", { 0.5 }
  expect_view(ife.plot(options))
  options = view()
  options.x, options.y = { 0.2, 0.8 }, { 1, 0.5 }
  expect_view(ife.plot(options))
  for style in words "line dashed points both" do
    local figure = ife.plot { sin, "x^2", 1, { u, what = "flux" },
      { x = { 0, 1 }, y = { 1, 2 }, label = "measured", style = style } }
    shell.contains(tostring(figure), "measured")
  end
  local layers = ife.plot { { sin, cos }, interfaces = { 0.5 }, xlim = { 0, 1 }, title = "First" }
  local pair = tostring(ife.plot { layers, u:plot { title = "Second" } })
  shell.contains(pair, "First")
  shell.contains(pair, "Second")
end)

test("saving", function()
  for _, result in ipairs { u, e, h } do
    for name in words "a.csv a.json" do
      shell.contains(shell.saved(result, name, { points = { 0.375 }, title = "Heading" }), "0.375")
      shell.contains(shell.saved(result, name, { points = "node", title = "Heading" }), "Heading")
    end
  end
  for name in words "a.csv a.json a.md a.tex" do
    shell.contains(shell.saved(s, name, { title = "Heading", digits = 4 }), "Heading")
  end
  if not shell.has("cairo") then return end
  for name, signature in pairs { ["a.svg"] = "<svg", ["a.pdf"] = "%PDF", ["a.png"] = "\137PNG" } do
    shell.contains(shell.saved(u:plot(), name, { width = 4, height = 3, dpi = 50 }), signature)
  end
end)

test("expectations", function()
  expect.rate(s, "l2", 2.4, 0.5)
  shell.contains(expect.error(function() error("my words") end, "words"), "my words")
  for name, arguments in pairs { close = { 1, 2, 0.5 }, equal = { { 1 }, { 2 } }, below = { 2, 1 },
    rate = { s, "l2", 3 }, error = { function() end } } do
    expect.error(function() expect[name](table.unpack(arguments)) end, "expected")
  end
end)
