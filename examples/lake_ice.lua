-- Lesson 10: Ice grows on a lake

-- A frost holds the surface of a deep lake at -10 °C, and x is the depth. The ice starts with no
-- thickness. Its lower face is a Stefan front, which stays at 0 °C. `latent` is negative because
-- the water, on the right, holds the latent heat.
lake = ife.problem{left = -10, layers = {
  {name = "ice", thickness = 0, beta = 2.2, capacity = 1.9e6,
    value = 0, latent = -3.06e8},
  {name = "water", thickness = huge, beta = 0.57, capacity = 4.2e6}}}
print(lake)

-- The water starts at 4 °C. We follow the lake for a week, and ask how many metres of ice there
-- are after the first day and after the last.
h = lake:evolve{initial = 4, times = linspace(3600, 7*86400, 168)}
print(h:front()[24], h:front()[168])

-- The temperature is nearly straight in the ice, and has a kink at the front.
print(h:plot{xlim = {0, 1}, xlabel = "depth (m)", ylabel = "°C"})

-- The ice insulates the water, so it grows ever more slowly.
print(h:plot("map", {xlim = {0, 1}, xlabel = "depth (m)", zlabel = "°C"}))

-- Neumann found that the thickness is 2 λ sqrt(a t), where a is the diffusivity of ice. The heat
-- that leaves through the ice, less that which the water brings, is the latent heat. That fixes λ.
a, b = 2.2/1.9e6, 0.57/4.2e6
function balance(l)
  local ice = 2.2*10*exp(-l^2)/erf(l)/sqrt(pi*a)
  local water = 0.57*4*exp(-l^2*a/b)/erfc(l*sqrt(a/b))/sqrt(pi*b)
  return ice - water - 3.06e8*l*sqrt(a)
end
neumann = 2*ife.root(balance, 0.01, 1)*sqrt(a*7*86400)
print(neumann, h:front()[168]/neumann - 1)
assert(abs(h:front()[168]/neumann - 1) < 1e-6)

-- After how many hours is the ice 10 cm thick?
thick = lake:evolve{initial = 4, times = 7*86400,
  stop = function(T) return T.interfaces[1] - 0.1 end}
print(thick.times[1]/3600)
