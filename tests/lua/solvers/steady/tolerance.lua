-- p:solve() meets its tolerance, or says that it does not.
local layered = require "support.layered"
local rand = require "support.random"
local numerics = require "support.numerics"

local FRACTIONS = { 0, 1 }
for k = 1, 19 do FRACTIONS[#FRACTIONS + 1] = k / 20.3 end
for k = 3, 18 do
  table.move({ 10 ^ (-k / 2), 1 - 10 ^ (-k / 2) }, 1, 2, #FRACTIONS + 1, FRACTIONS)
end

local solves, warned, worst = 0, 0, 0

local function check_honest(fields, samples)
  local tol = rand.one_of { 1e-4, 1e-6, 1e-8, 1e-10, 1e-10 }
  local u = ife.problem(fields):solve { tol = tol }
  solves = solves + 1
  if u.warnings[1] then
    warned = warned + 1
    return
  end
  assert(u.estimate <= tol, "the estimate is above tol, without a warning")
  local share = max(numerics.relative_errors(u, samples)) / tol
  worst = max(worst, share)
  expect.below(share, 10)
end

local function random_end()
  return rand.one_of { rand.between(-1, 1), rand.between(-1, 1),
    { h = rand.magnitude(-2, 2), ambient = rand.between(-1, 1) } }
end

-- Constant layers, from coefficients() -> beta, gamma, c.
local function check_layers(coefficients)
  local fields = { domain = { 0, 1 }, interfaces = {}, beta = {}, gamma = {}, c = {}, f = {},
    left = random_end(), right = random_end() }
  for k, x in ipairs(rand.positions(random(0, 4), 0, 1)) do
    fields.interfaces[k] = { at = x, resistance = random(3) == 1 and rand.magnitude(-3, 0) or nil,
      partition = random(3) == 1 and rand.magnitude(-1, 1) or nil }
  end
  for k = 1, #fields.interfaces + 1 do
    fields.beta[k], fields.gamma[k], fields.c[k] = coefficients()
    fields.f[k] = rand.between(-1, 1)
  end
  check_honest(fields, layered.samples(fields, layered.exponentials, FRACTIONS))
end

local function sampled(u, flux, centre, width)
  local samples = {}
  local function add(x)
    if abs(x) <= 1 then samples[#samples + 1] = { x, "+", u(x), flux(x) } end
  end
  for k = -20, 20 do
    add(k / 20)
    add(centre + k * width / 4)
  end
  return samples
end

test("layers of convection", function()
  rand.each(100, function()
    local direction = rand.one_of { -1, 1 }
    check_layers(function()
      return rand.magnitude(-8, 0), direction * rand.between(0.5, 2), rand.between(0.5, 2)
    end)
  end)
end)

test("layers of reaction", function()
  rand.each(100, function()
    check_layers(function() return rand.magnitude(-10, 1), 0, rand.magnitude(-1, 2) end)
  end)
end)

test("oscillation", function()
  rand.each(100, function()
    check_layers(function()
      return rand.magnitude(-1, 1), rand.between(-1, 1), -rand.magnitude(1, 5)
    end)
  end)
end)

test("narrow sources, on top of a broad one", function()
  rand.each(100, function()
    local centre, width = rand.between(-0.9, 0.9), rand.magnitude(-6, -1)
    local size = rand.magnitude(-4, 2)
    local function u(x)
      local s = (x - centre) / width
      return sin(2 * x) - size * width * (s * erf(s) * sqrt(pi) + exp(-s * s)) / 2
    end
    local function flux(x)
      return 2 * cos(2 * x) - size * sqrt(pi) / 2 * erf((x - centre) / width)
    end
    local function f(x) return 4 * sin(2 * x) + size / width * exp(-((x - centre) / width) ^ 2) end
    check_honest({ domain = { -1, 1 }, f = f, left = u(-1), right = u(1) },
      sampled(u, flux, centre, width))
  end)
end)

test("interior layers at a turning point", function()
  rand.each(60, function()
    local centre, beta = rand.between(-0.7, 0.7), rand.magnitude(-8, -1)
    local width = sqrt(2 * beta)
    local function u(x) return erf((x - centre) / width) end
    local function flux(x) return 2 * beta / width / sqrt(pi) * exp(-((x - centre) / width) ^ 2) end
    check_honest({ domain = { -1, 1 }, beta = beta, gamma = function(x) return centre - x end,
      left = u(-1), right = u(1) }, sampled(u, flux, centre, width))
  end)
end)

test("beta that nearly vanishes", function()
  rand.each(40, function()
    local centre, width = rand.between(-0.9, 0.9), rand.magnitude(-5, 0)
    local function u(x) return atan((x - centre) / width) end
    check_honest({ domain = { -1, 1 }, beta = function(x) return width ^ 2 + (x - centre) ^ 2 end,
      left = u(-1), right = u(1) }, sampled(u, function() return width end, centre, width))
  end)
end)

test("none of the above needed a warning", function()
  print(("# %d solves, %d with a warning; the worst other error is %.2g tol")
    :format(solves, warned, worst))
  expect.equal(warned, 0)
end)

-- Here a warning or a refusal will do, but not a wrong number in silence.
local function check_right_or_doubted(fields, samples, counts)
  local worked, problem = pcall(check_honest, fields, samples)
  assert(worked or problem:find("singular"), problem)
  counts.all = counts.all + 1
end

test("an exponentially small eigenvalue never passes in silence", function()
  local counts = { all = 0 }
  solves, warned = 0, 0
  rand.each(40, function()
    -- Hermite's equation: u = x - centre is nearly a mode, and its adjoint avoids the ends.
    local centre, beta = rand.between(-0.3, 0.3), rand.magnitude(-4, -0.5)
    local function u(x) return x - centre end
    check_right_or_doubted({ domain = { -1, 1 }, beta = beta, gamma = u, c = -1, left = u(-1),
      right = u(1) }, sampled(u, function() return beta end, centre, sqrt(beta)), counts)
  end)
  rand.each(60, function()
    -- The harmonic oscillator at its first or second level, without convection.
    local centre, width = rand.between(-0.3, 0.3), rand.magnitude(-1.4, -0.3)
    local odd = random(0, 1)
    local function s(x) return (x - centre) / width end
    local function u(x) return s(x) ^ odd * exp(-s(x) ^ 2 / 2) end
    local function flux(x) return width * (odd - s(x) ^ (odd + 1)) * exp(-s(x) ^ 2 / 2) end
    check_right_or_doubted({ domain = { -1, 1 }, beta = width ^ 2, left = u(-1), right = u(1),
      c = function(x) return s(x) ^ 2 - 1 - 2 * odd end }, sampled(u, flux, centre, width), counts)
  end)
  rand.each(40, function()
    -- A flow that diverges from `at`: u' = exp(speed |x - at|), so both ends' layers set the level.
    local at, rate = rand.between(-0.02, 0.02), rand.magnitude(0, 3.5)
    local ratio = (1 - at) / (1 + at) * (1 + rand.between(-1, 1) / rate)
    local function slope(x) return x < at and -rate * ratio or rate end
    local function flux(x) return exp(slope(x) * (x - at) - rate * (1 - at)) end
    local function u(x) return (flux(x) - flux(at)) / slope(x) end
    check_right_or_doubted({ domain = { -1, 1 }, interfaces = at, gamma = { slope(-1), slope(1) },
      left = u(-1), right = u(1) }, sampled(u, flux, 1, 1 / rate), counts)
  end)
  assert(solves - warned > counts.all / 4, "the milder ones should be solved in silence")
end)

test("a mesh that is given does not hide an exponentially small eigenvalue", function()
  for _, fields in ipairs { { beta = 1e-3, gamma = "x", c = -1, left = -1, right = 1 },
    { beta = 2 ^ -18, c = "x^2 - 2^-9", left = 1, right = 1 },
    { beta = 2 ^ -18, c = "x^2 - 3*2^-9", left = -1, right = 1 } } do
    fields.domain = { -1, 1 }
    for _, n in ipairs { 300, 2000, 1e5 } do
      local worked, u = pcall(ife.problem(fields).solve, ife.problem(fields), { n = n })
      assert((worked and table.concat(u.warnings) or u):find("singular"), n)
    end
  end
end)

test("a constant stays the answer where the flow enters through a closed end", function()
  for gamma, doubted in pairs { [40] = false, [300] = false, [1e4] = true } do
    local u = ife.problem { gamma = gamma, left = { flux = 0 }, right = 1 }:solve()
    expect.close(u(0.3), 1)
    expect.equal(u.warnings[1] ~= nil, doubted)
  end
end)

test("a constant solution has no flux to get right", function()
  for _, fields in ipairs { { left = 3, right = 3 }, { c = 7, f = 21, left = 3, right = 3 },
    { c = "1 + x", f = "3 + 3*x", left = { flux = 0 }, right = { h = 2, ambient = 3 } } } do
    local u = ife.problem(fields):solve()
    expect.equal(u.warnings, {})
    expect.close(u { 0, 0.3, 1 }, { 3, 3, 3 }, 1e-14)
  end
  expect.equal(ife.problem {}:solve()(0.5), 0)
end)

test("a source may be infinite if it is integrable", function()
  local u = ife.problem { f = "1/sqrt(x)" }:solve()
  expect.equal(u.warnings, {})
  expect.close({ u(0.25), u:flux(0) }, { 4 / 3 * (0.25 - 0.125), 4 / 3 }, 1e-10)
end)

test("narrow features are found and resolved without a warning, at round places too", function()
  for _, width in ipairs { 1e-3, 1e-4, 1e-6 } do
    for k = 5, 95 do
      for _, peak in ipairs {
        function(s) return (erf(s + 1) - erf(s - 1)) / 4 end,
          function(s) return 0.5 / cosh(s) ^ 2 end,
        function(s) return exp(-s * s) / sqrt(pi) end,
      } do
        local function f(x) return 1 + peak((x - k / 100) / width) / width end
        local u = ife.problem { f = f, left = { flux = 0 } }:solve()
        expect.equal(u.warnings, {})
        expect.close(u:flux(1), -2, 2e-10)
      end
    end
  end
  expect.equal(ife.problem { beta = "2 + tanh((x - 0.5)/5e-5)", right = 1 }:solve().warnings, {})
end)

test("the rounding of x under a steep source is counted in the estimate", function()
  rand.each(100, function()
    local centre, width = rand.between(0.2, 0.8), rand.magnitude(-5.5, -3)
    local u = ife.problem { exact = function(x) return tanh((x - centre) / width) end }:solve()
    expect.below(u:error("linf"), 10 * max(u.estimate, 1e-11))
  end)
end)

test("the foot of a front may lie between a thin part's end and its first sample", function()
  local u = ife.problem { exact = "tanh((x - 0.24411074947404)/3.2391691526411e-6)" }:solve()
  expect.below(u:error("linf"), 1e-6)
end)

test("a solution that grows by many orders from a faint start", function()
  for _, gamma in ipairs { 30, 100, 300 } do
    local u = ife.problem { gamma = gamma, left = { flux = -1 } }:solve()
    expect.equal(u.warnings, {})
    expect.close(u(0) * gamma / (exp(gamma) - 1), 1, 1e-10)
  end
end)

test("a peak of 1e8 from beta that nearly vanishes, with c < 0", function()
  local u = ife.problem { domain = { -1, 1 }, beta = "1e-8 + x^2", gamma = "-2*x", c = -2,
    left = 1 / (1 + 1e-8), right = 1 / (1 + 1e-8) }:solve()
  expect.equal(u.warnings, {})
  expect.close(u(0) / 1e8, 1, 1e-10)
end)

test("a degree that is given is kept", function()
  local u = ife.problem { exact = "sin(5*x)" }:solve { degree = 3, tol = 1e-7 }
  expect.equal({ u.degree, u.warnings }, { 3, {} })
  expect.below(u:error("linf", { quantity = "flux" }), 5e-7)
end)

test("a tolerance below round-off ends with a warning that says how far it got", function()
  local u = ife.problem { exact = "sin(5*x)" }:solve { tol = 1e-20 }
  assert(u.warnings[1]:find("was not reached"))
  expect.below(u.estimate, 1e-13)
  expect.below(u:error("linf"), 1e-14)
end)

test("more detail than the limit on work allows ends with a warning", function()
  local u = ife.problem { c = -1e16, f = 1 }:solve()
  assert(table.concat(u.warnings):find("was not reached"))
  assert(u.estimate > 1e-10)
end)
