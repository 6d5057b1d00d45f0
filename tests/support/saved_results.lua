-- The results whose files, from release 0.1.0, are in tests/lua/compatibility/release.
local problem = ife.problem { interfaces = 0.3, beta = { 1, 5 }, c = 1,
  exact = { "cos(x)", "cos(x)/5 + 0.8*cos(0.3)" } }
local rod = ife.problem { layers = { { thickness = 0.3, name = "steel", resistance = 0.1 },
  { thickness = 0.7, beta = 5 } }, right = 1 }
local POINTS = { points = { 0.1, 0.3, 0.9 } }

-- Each is a file's name, a result and the options to save it with.
return {
  { "solution", problem:solve { n = 2, degree = 1 }, { title = "A title" } },
  { "adaptive", rod:solve(), { points = "interface" } },
  { "spectrum", rod:eigs { count = 2, n = 8, degree = 3 }, POINTS },
  { "history", rod:evolve { initial = 0, times = { 0.1, 0.2 }, tol = 1e-10 }, POINTS },
  { "study", problem:study { n = { 2, 4 }, degree = 1 } },
}
