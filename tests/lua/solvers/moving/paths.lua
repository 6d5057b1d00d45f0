-- Interfaces on given paths, and what histories show of any that move.
local shell = require "support.shell"

test("every interface condition holds along a path, with data derived from exact", function()
  for _, geometry in ipairs { "slab", "cylinder", "sphere" } do
    local h = ife.problem { geometry = geometry, domain = { 0.5, 2 }, beta = { 1, 5 },
      interfaces = { { at = "1 + 0.3*sin(3*t)", resistance = 0.2, partition = 2 } },
      exact = { "x^2*t", "cos(x + t)" } }:evolve { times = 1, tol = 1e-8 }
    local s = 1 + 0.3 * sin(3)
    expect.close({ h:front()[1], h[1](0.7), h[1](s - 1e-9), h[1](1.5) },
      { s, 0.49, (s - 1e-9) ^ 2, cos(2.5) }, 2e-8)
  end
end)

test("an interface between equal layers changes nothing as it moves", function()
  local p = ife.problem { interfaces = { { at = function(t) return 0.1 + 4 * t end } } }
  local u = p:evolve { initial = "sin(pi*x)", times = 0.2, tol = 1e-8 }[1]
  expect.close(u(0.4) * exp(0.2 * pi ^ 2), sin(0.4 * pi), 1e-8)
end)

test("a path may be measured, and may cross the whole domain", function()
  local function history(path, times)
    return ife.problem { interfaces = { { at = path } }, beta = { 1, 5 }, capacity = 0, left = 1 }
      :evolve { initial = 0, times = times }
  end
  local measured = ife.curve { x = { 0, 1, 2 }, y = { 0.2, 0.8, 0.3 } }
  expect.close(history(measured, 1.5)[1](0.55), 0.09 / 0.64, 1e-6) -- two resistances in series
  local across = history("t", { 0.5, 2 })
  expect.close({ across.times, across:front() }, { { 0.5, 1 }, { 0.5, 1 } }, 1e-6)
  shell.contains(across.reason, "the right end")
end)

test("a path that jumps is an error", function()
  local p = ife.problem { interfaces = { { at = "t < 1 and 0.2 or 0.8" } }, beta = { 1, 5 },
    left = 1 }
  expect.error(function() p:evolve { initial = 0, times = 1.5 } end, "beyond t = 1,")
end)

test("calls that cannot handle motion refuse it", function()
  local p = ife.problem { interfaces = { { at = 0.5, value = 0, latent = 1 } }, exact = "x - 0.5" }
  for name, options in pairs { solve = {}, eigs = {}, harmonic = { omega = 1 },
    assemble = { n = 2 }, interpolate = { n = 2 }, study = { n = { 2, 4 } } } do
    expect.error(function() p[name](p, options) end, "stay in place")
  end
  expect.error(function() p:evolve { times = 1, n = 4 } end, "the mesh has to move")
  local fixed = ife.problem { interfaces = 0.5 }:evolve { initial = 1, times = 1 }
  expect.error(function() fixed:front() end, "an interface that moves")
  expect.error(function() fixed:plot("front") end, "an interface that moves")
end)

local h = ife.problem { interfaces = { 0.1, { at = "0.2 + t" } }, beta = { 1, 2, 3 }, left = 1 }
  :evolve { initial = 0, times = { 0.25, 0.5 } }

test("a history prints and saves the front", function()
  assert(tostring(h):find("front\n.* 0%.45\n.* 0%.7\n"), tostring(h))
  expect.error(function() h:front(1) end, "k is 1")
  local folder <close> = shell.folder()
  local path = folder.path .. "/front.csv"
  h:save(path, { points = { 0.6 } })
  local saved = ife.read(path)
  expect.equal({ saved:column("front"), saved:column("layer") }, { h:front(2), { 3, 2 } })
end)

test("plots show the front in each profile, against time, and on the map", function()
  local function panel_of(picture) return require("ife.figure").model(picture).panels[1] end
  local profiles, map = panel_of(h:plot()), panel_of(h:plot("map"))
  expect.close({ profiles.series[3].x, profiles.series[3].y },
    { { 0.45, 0.7 }, { h[1](0.45), h[2](0.7) } }, 1e-9)
  expect.equal({ profiles.interfaces, map.interfaces }, { { 0.1 }, { 0.1 } })
  expect.equal(map.fronts, { { x = h:front(), y = h.times } })
  expect.equal(panel_of(h:plot("front")).series[1].y, h:front())
end)
