-- How far does the water level fall around a well that is pumped?
--
-- In a confined aquifer the drawdown s obeys S s_t = (r T s')' / r, with the transmissivity T and
-- the storativity S. The aquifer has no edge, so the domain is infinite. Theis (1935) solved this
-- for a well of no radius: s = Q W(r^2 S / (4 T t)) / (4 pi T), with the exponential integral W.
local RATE, TRANSMISSIVITY, STORATIVITY, RADIUS = 0.01, 2e-3, 2e-4, 0.05 -- in SI units

local aquifer = ife.problem {
  geometry = "cylinder", domain = { RADIUS, huge }, beta = TRANSMISSIVITY, capacity = STORATIVITY,
  left = { flux = -RATE / (2 * pi * RADIUS) },
}
local drawdown = aquifer:evolve { initial = 0, times = logspace(2, 6, 17) }

local function theis(r, t)
  local EULER = 0.5772156649015329
  local u = r ^ 2 * STORATIVITY / (4 * TRANSMISSIVITY * t)
  local w, term = -EULER - log(u), -1
  for k = 1, 40 do
    term = -term * u / k
    w = w + term / k
  end
  return RATE * w / (4 * pi * TRANSMISSIVITY)
end

print("   time, s   drawdown at 30 m      Theis")
for k = 1, #drawdown, 4 do
  local t, s = drawdown.times[k], drawdown[k](30)
  print(("%10.0f  %15.6f m  %9.6f"):format(t, s, theis(30, t)))
  -- The well's own radius makes a difference of order RADIUS^2 S / (T t).
  assert(abs(s - theis(30, t)) < 1e-5, "the drawdown is not that of Theis")
end

-- Against the logarithm of time, each curve becomes the straight line of Cooper and Jacob.
print(drawdown:plot { at = { 3, 30, 300 }, log = "x", xlabel = "t (s)", ylabel = "drawdown (m)" })
