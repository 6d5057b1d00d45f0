-- `stop` ends a history where a number first changes sign, to the tolerance.
local rand = require "support.random"
local shell = require "support.shell"

local function bisect(f, a, b)
  for _ = 1, 200 do
    local middle = (a + b) / 2
    if (f(middle) > 0) == (f(a) > 0) then a = middle else b = middle end
  end
  return a
end

local function stopped_at(h)
  expect.equal({ h.stopped, h.warnings, #h.times }, { true, {}, #h })
  return h.times[#h]
end

test("a quenched sphere's centre, however far off the last time is", function()
  local function centre(t)
    local sum = 0
    for k = 1, 200 do sum = sum - 2 * (-1) ^ k * exp(-(k * pi) ^ 2 * t) end
    return sum
  end
  rand.each(20, function()
    local level, tol = rand.between(0.01, 0.99), rand.magnitude(-9, -4)
    local h = ife.problem { geometry = "sphere" }:evolve { initial = 1, tol = tol,
      times = rand.magnitude(0, 9), stop = function(u) return u(0) - level end }
    local want = bisect(function(t) return centre(t) - level end, 1e-3, 1)
    expect.close(stopped_at(h) / want, 1, tol)
    expect.close(h[#h](0), level, tol)
  end)
end)

test("earlier times are kept, later ones dropped, and without a change nothing stops", function()
  local p, options = ife.problem {}, { initial = "sin(pi*x)", times = { 0, 0.1, 0.2, 0.3 } }
  function options.stop(_, t) return t - 0.15 end
  expect.close(p:evolve(options).times, { 0, 0.1, 0.15 }, 1e-8)
  options.n, options.degree = 4, 5
  expect.close(p:evolve(options).times, { 0, 0.1, 0.15 }, 1e-8)
  function options.stop(u) return u:max() + 1 end
  local h = p:evolve(options)
  expect.equal({ h.stopped, h.times }, { false, options.times })
end)

test("the first of many crossings, and one that only just happens", function()
  -- The content is t/100 + sin(t), whose third crest is the first above the level.
  local p = ife.problem { left = { flux = 0 }, right = { flux = "0.01 + cos(t)" } }
  local function content(t) return t / 100 + sin(t) end
  local crest = 4 * pi + acos(-0.01)
  for _, margin in ipairs { 0.03, 1e-3, 1e-5 } do
    local level = content(crest) - margin
    local h = p:evolve { initial = 0, times = 100,
      stop = function(u) return u:integral() - level end }
    local want = bisect(function(t) return content(t) - level end, crest - 1, crest)
    expect.close(stopped_at(h) / want, 1, 1e-6)
  end
end)

test("it stops before u overflows", function()
  local h = ife.problem { c = -5 - pi ^ 2 }:evolve { initial = "sin(pi*x)", times = 1e4,
    stop = function(u) return u:max() - 100 end }
  expect.close(stopped_at(h), log(100) / 5, 1e-6)
end)

test("the jump of a quench at t = 0 is no event", function()
  local h = ife.problem { domain = { 0, 10 }, left = 1 }:evolve { initial = 0, times = 1,
    stop = function(u) return u:flux(0) + 5 end }
  expect.close(stopped_at(h) * 25 * pi, 1, 1e-6)
end)

test("a solution that stop keeps stays usable", function()
  local kept = {}
  ife.problem {}:evolve { initial = "sin(pi*x)", times = 0.1, stop = function(u, t)
    kept[t] = u
    return 1
  end }
  collectgarbage()
  for t, u in pairs(kept) do expect.close(u(0.5), exp(-pi ^ 2 * t), 1e-4) end
end)

test("a stop that fails, or gives no number, says so", function()
  local function evolve(stop)
    return function() ife.problem {}:evolve { initial = 1, times = 1, stop = stop } end
  end
  expect.error(evolve(function(u) return u(0.5) < 0.1 end), "a - b in place of a > b")
  expect.error(evolve(0.1), "it must be a function")
  shell.contains(expect.error(evolve(function(u, t) return u(t < 0.5 and 0.5 or 2) end)),
    "outside the domain")
end)
