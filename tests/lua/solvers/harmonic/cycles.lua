-- p:harmonic, against closed forms and against stepping in time.
local rand = require "support.random"
local shell = require "support.shell"

test("the ground damps and delays a wave at its skin depth, at any frequency", function()
  rand.each(8, function()
    local omega, beta = rand.magnitude(-8, 8), rand.magnitude(-3, 3)
    local depth = sqrt(2 * beta / omega)
    local r = ife.problem { domain = { 0, huge }, beta = beta, left = 10 }
      :harmonic { omega = omega }
    expect.close(r:amplitude { 0, depth, 3 * depth }, { 10, 10 / exp(1), 10 / exp(3) }, 1e-9)
    expect.close({ r:lag(0) * omega, r:lag(3 * depth) * omega }, { 0, 3 }, 1e-8)
    expect.close({ r.real(depth), r.imag(depth) }, { 10 * cos(1) / exp(1), -10 * sin(1) / exp(1) },
      1e-9)
    expect.below(r.estimate, 1e-10)
  end)
end)

test("a source on a ring", function()
  local r = ife.problem { periodic = true, domain = { 0, 2 * pi }, f = cos }
    :harmonic { period = pi }
  expect.close({ r.real(0), r.imag(0), r.omega }, { 0.2, -0.4, 2 }, 1e-10)
end)

test("it is the state that time stepping comes to, with every kind of datum", function()
  rand.each(6, function()
    local omega, jump, geometry = rand.between(3, 20), rand.between(-1, 1),
      rand.one_of { "slab", "cylinder", "sphere" }
    local beta, gamma = { rand.magnitude(0, 1), rand.magnitude(0, 1) }, rand.between(-1, 1)
    local function problem(datum, f)
      return ife.problem { geometry = geometry, domain = { 1, 2 }, beta = beta, gamma = gamma,
        interfaces = { { at = 1.4, resistance = 0.1, partition = 1.5, flux_jump = datum(jump) } },
        c = 5, f = f, left = { h = 2, ambient = datum(1) },
        right = { reservoir = 0.1, flux = datum(3) } }
    end
    local r = problem(function(size) return size end, "x"):harmonic { omega = omega }
    local u = problem(function(size) return function(t) return size * cos(omega * t) end end,
      function(x, t) return x * cos(omega * t) end):evolve { initial = 0, times = 6, tol = 1e-8 }[1]
    for _, x in ipairs { 1, 1.3, 1.5, 2 } do
      expect.close(u(x), r:amplitude(x) * cos(omega * (6 - r:lag(x))), 1e-7)
    end
  end)
end)

test("a given mesh converges at its order, and warns if it is too coarse", function()
  local p = ife.problem { interfaces = 0.37, beta = { 1, 5 }, left = 1 }
  local best = p:harmonic { omega = 30 }
  local function distance(n)
    return abs(p:harmonic { omega = 30, n = n, degree = 2 }.imag - best.imag):max()
  end
  expect.below(distance(64), distance(16) / 4 ^ 2.7)
  shell.contains(p:harmonic { omega = 1e5, n = 2 }.warnings[1], "too coarse")
end)

test("the summary, the plot and the saved file", function()
  local r = ife.problem { interfaces = 0.5, beta = { 1, 5 }, left = 2 }:harmonic { period = 1 }
  local row = ("%.6g +%.6g"):format(r:amplitude(0.5), r:lag(0.5))
  assert(tostring(r):find("0.5 +" .. row), tostring(r))
  shell.contains(tostring(r:plot()), "lag")
  local folder <close> = shell.folder()
  local path = folder.path .. "/cycle.csv"
  r:save(path, { points = { 0.25 } })
  local saved = ife.read(path)
  expect.equal(saved:column("part"), { "real", "imag" })
  expect.equal(saved:column("value"), { r.real(0.25), r.imag(0.25) })
end)

test("what has no such state is refused", function()
  local function refused(fields, options, text)
    expect.error(function() ife.problem(fields):harmonic(options) end, text)
  end
  refused({}, {}, "either period or omega")
  refused({}, { omega = 1, period = 1 }, "either period or omega")
  refused({}, { period = -1 }, "period is -1")
  refused({ left = "cos(t)" }, { omega = 1 }, "nothing may depend on t")
  refused({ unknown = "u", f = "u^2" }, { omega = 1 }, "p:evolve")
  refused({ exact = "x" }, { omega = 1 }, "exact")
end)
