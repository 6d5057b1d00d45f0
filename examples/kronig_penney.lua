-- Which energies can an electron have in a crystal?
--
-- In the model of Kronig and Penney, each cell of the crystal is a well and a barrier. A Bloch wave
-- is multiplied by exp(i phase) from one cell to the next. As the phase runs from 0 to pi, each
-- eigenvalue sweeps out a band, and the energies between the bands are forbidden.
local WELL, BARRIER, HEIGHT, BANDS = 0.8, 0.2, 60, 4

local cell = ife.problem { periodic = true,
  layers = { { thickness = WELL }, { thickness = BARRIER, c = HEIGHT } } }

-- Half the trace of the cell's transfer matrix, which must be cos(phase).
local function discriminant(energy)
  local k, q = sqrt(energy), sqrt(abs(energy - HEIGHT))
  local even, odd = cos(q * BARRIER), sin(q * BARRIER)
  if energy < HEIGHT then even, odd = cosh(q * BARRIER), sinh(q * BARRIER) end
  return cos(k * WELL) * even - (2 * energy - HEIGHT) / (2 * k * q) * sin(k * WELL) * odd
end

local phases, bands = linspace(0, pi, 25), {}
for n = 1, BANDS do bands[n] = { x = phases, y = {}, label = "band " .. n, style = "line" } end
for i, phase in ipairs(phases) do
  for n, energy in ipairs(cell:eigs { count = BANDS, phase = phase }.values) do
    bands[n].y[i] = energy
    assert(abs(discriminant(energy) - cos(phase)) < 1e-8, "that is no Bloch wave")
  end
end

for n, band in ipairs(bands) do
  print(("Band %d runs from %9.5f to %9.5f."):format(n, min(band.y), max(band.y)))
end
bands.title, bands.xlabel, bands.ylabel = "Kronig–Penney bands", "Bloch phase", "energy"
print(ife.plot(bands))
