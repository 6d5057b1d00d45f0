-- Lesson 8: How long to boil an egg

-- An egg is nearly a sphere, with a yolk inside the white. In SI units, beta is the conductivity
-- and capacity is the density times the specific heat. The water is at 100 °C.
egg = ife.problem{geometry = "sphere", right = {h = 1200, ambient = 100},
  layers = {
    {name = "yolk", thickness = 0.015, beta = 0.34, capacity = 3.2e6},
    {name = "white", thickness = 0.007, beta = 0.55, capacity = 3.85e6}}}
print(egg)

-- It comes from the fridge at 4 °C, and the yolk sets at about 70 °C. The history ends when the
-- number that `stop` returns changes sign, so its last time is the answer.
h = egg:evolve{initial = 4, times = linspace(10, 1200, 120),
  stop = function(T) return T(0) - 70 end}
print(("%.1f minutes"):format(h.times[#h]/60))

-- The centre does not notice the water for the first two minutes.
print(h:plot{at = {0, 0.015, 0.022}, xlabel = "t (s)", ylabel = "°C"})
print(h:plot("map", {xlabel = "r (m)", ylabel = "t (s)", zlabel = "°C"}))

-- Each entry of a history is a curve to compute with. After five minutes the egg has set from the
-- shell in to this radius, in metres, and this is the yolk's mean temperature.
T = h[30]
print(T:roots(70)[1])
print(T:mean(0, 0.015))

-- The heat goes on inwards after the egg is taken out. Left in the air from then on, its centre
-- still reaches this temperature.
resting = egg:with{right = {h = 10, ambient = 20}}
later = resting:evolve{initial = T, times = linspace(10, 900, 90)}
print(max(later:at(0)))
