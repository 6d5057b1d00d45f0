-- What are the energy levels of the hydrogen atom?
--
-- In Rydberg units, the radial equation is -u'' + (l (l + 1)/r^2 - 2/r) u = E u for r > 0, where u
-- is r times the wave function. The potential is infinite at one end and the domain at the other,
-- and both are written as they are. Bohr's formula gives E = -1/n^2 for n = l + 1, l + 2, ...
local function atom(l)
  return ife.problem { domain = { 0, huge },
    c = function(r) return l * (l + 1) / r ^ 2 - 2 / r end }
end

print(" l   n    energy, Ry         error")
for l = 0, 2 do
  for k, energy in ipairs(atom(l):eigs { count = 4 - l }.values) do
    local n = l + k
    print(("%2d  %2d  %15.12f   %8.1e"):format(l, n, energy, energy * n ^ 2 + 1))
    assert(abs(energy * n ^ 2 + 1) < 1e-10, "the energy is not Bohr's")
  end
end

-- Modes are curves on the whole half-line. The ground state is 2 r exp(-r), which peaks at the
-- Bohr radius.
local states = atom(0):eigs { count = 3 }
local _, likeliest = states.modes[1]:max()
print(("The electron is most likely to be found at r = %.6f."):format(likeliest))
assert(abs(likeliest - 1) < 1e-6)
print(states:plot { title = "The 1s, 2s and 3s states", xlabel = "r, Bohr radii" })
