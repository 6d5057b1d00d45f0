-- The Sturm-Liouville problems of J. D. Pryce's test set (ACM TOMS 25, 1999, Algorithm 789) that
-- have a lowest eigenvalue, ordinary or Friedrichs ends, and a weight that is not negative. Each
-- has its number there, and eigenvalues by their index from 0: closed forms, or published values.
-- Those marked `shot` are from shooting with SciPy's DOP853 at a tolerance of 1e-13, since the
-- published ones are missing or have fewer than eight correct digits.
local LINE, HALF = { -huge, huge }, { 0, huge }
local function sequence(count, of)
  local values = {}
  for k = 0, count - 1 do values[k] = of(k) end
  return values
end
local function squares(k) return ((k + 1) * pi) ^ 2 end
local function hydrogen(l) return sequence(8, function(k) return -1 / (2 * (k + l + 1)) ^ 2 end) end
local function legendre(nu, shift)
  return sequence(8, function(k) return (k + nu) * (k + nu + 1) + (shift or 0) end)
end
local function gelfand_levitan(x)
  local t = 1 + x / 2 + sin(2 * x) / 4
  return 2 * (t * sin(2 * x) + cos(x) ^ 4) / t ^ 2
end
local function woods_saxon(l)
  return function(x)
    local t = exp((x - 7) / 0.6)
    return l * (l + 1) / x ^ 2 - 50 * (1 - 5 * t / (3 * (1 + t))) / (1 + t)
  end
end
local function half_weightless(k)
  local mu = ife.root(function(m) return sin(m / 2) + m * tanh(0.5) * cos(m / 2) end,
    (2 * k + 1) * pi, (2 * k + 2) * pi)
  return mu ^ 2 + 1
end

return {
  { 1, { domain = { 0, pi }, c = "1/(x + 0.1)^2" },
    { [0] = 1.5198658211, [3] = 17.559957746 }, shot = true },
  { 2, { domain = { 0, pi }, c = "2*cos(2*x)" }, { [0] = -0.11024881699, [1] = 3.9170247730 } },
  { 3, { domain = { 8 / 7, 8 }, c = "3/(4*x^2)", capacity = "64*pi^2/(9*x^6)" },
    sequence(8, function(k) return (k + 1) ^ 2 end) },
  { 4, { domain = { 0, 1000 }, c = "2/x^2 - 1/x" },
    { [0] = -0.0625, [9] = -2.066115702478e-3, [17] = -2.5757359232e-4, [18] = 2.873901310e-5 } },
  { 5, { domain = { 0, 40 }, c = "5*cos(x)" },
    { [0] = -3.484238869351, [17] = 1.995458803633 }, shot = true },
  { 6, { domain = { 0, 100 }, c = gelfand_levitan, left = { h = -1 } },
    { [0] = 0.0002468117872, [99] = 9.77082852798 }, shot = true },
  { 7, { domain = { -pi / 2, pi / 2 }, c = "400*sin(2*x)^2 - 40*cos(2*x)" },
    { [3] = 151.46322365766 } },
  { 8, { domain = { 0, 38.85 }, c = "1.92/16.858056*62*((3.56/x)^12 - 2*(3.56/x)^6) + 56/x^2" },
    { [0] = 0.0899594272, [1] = 0.0899769187 } },
  { 9, { domain = { -1, 1 }, beta = "1/sqrt(1 - x^2)", capacity = "1/sqrt(1 - x^2)" },
    { [0] = 3.559279966, [9] = 258.8005854, [24] = 1572.635284 } },
  { 10, { domain = { -1, 1 }, beta = "sqrt(1 - x^2)", left = { flux = 0 } },
    { [0] = 0.385681872027 }, shot = true },
  { 11, { domain = { 0, 4 }, c = "log(x)" }, { [0] = 1.1248168097, [24] = 385.92821596 } },
  { 12, { beta = "x", c = "1/(9*x)", capacity = "x" }, { [0] = 8.4250069295, [9] = 970.7184494 } },
  { 13, { c = "(4 - 1/4)/x^2" }, { [0] = 26.374616427, [9] = 1136.8036878 } },
  { 14, { domain = LINE, c = "-20/cosh(x)^2" }, sequence(4, function(k) return -(4 - k) ^ 2 end) },
  { 15, { domain = { -1, 1 }, beta = "1 - x^2", c = "0.25/(1 - x^2)" }, legendre(0.5) },
  { 16, { domain = { -pi / 2, pi / 2 }, c = "(0.09 - 0.25)/cos(x)^2 - 0.25" }, legendre(0.3) },
  { 17, { domain = HALF, c = "x^3" }, { [0] = 3.4505626899, [24] = 228.52088139 } },
  { 18, { beta = "x", capacity = "x" }, { [0] = 5.78318596295, [19] = 3850.01252885 } },
  { 19, { beta = "x", c = "1/(4*x)", capacity = "x" }, sequence(8, squares) },
  { 20, { domain = { -1, 1 }, beta = "1 - x^2" }, legendre(0) },
  { 21, { c = "-10/x^1.5" },
    { [0] = -2986.291097, -111.555714615, -11.3773405518 }, shot = true },
  { 22, { domain = { -pi / 2, pi / 2 }, c = "-0.25/cos(x)^2" }, legendre(0, 0.25) },
  { 23, { domain = HALF, c = "(241 - 242*cosh(x))/(4*sinh(x)^2)" },
    sequence(5, function(k) return -(5 - k) ^ 2 end) },
  { 24, { beta = "1 - x^7", capacity = "x^7" }, { [0] = 8.7274703526, [2] = 435.06333218 } },
  { 25, { beta = "x^4", c = "-2*x^2", capacity = "x^4" }, sequence(8, squares) },
  { 26, { beta = "x^3", c = "x^3", capacity = "x^2" }, { [0] = 7, [9] = 284.53608972 } },
  { 27, { domain = HALF, c = "x" }, { [0] = 2.3381074104, [9] = 12.828776753 } },
  { 28, { domain = LINE, c = "x^2" }, sequence(30, function(k) return 2 * k + 1 end) },
  { 29, { domain = HALF, c = "2/x^2 - 1/x" }, hydrogen(1) },
  { 30, { domain = HALF, c = "-1/x" }, hydrogen(0) },
  { 31, { domain = HALF, beta = "x^2", c = "2 - x", capacity = "x^2" }, hydrogen(1) },
  { 32, { domain = HALF, c = "x^2 + 3/(4*x^2)" }, sequence(8, function(k) return 4 * (k + 1) end) },
  { 33, { domain = LINE, c = "-7*x^2 + 0.5*x^3 + x^4", capacity = 0.5 },
    { [0] = -24.5175977072, [5] = 8.10470769427 } },
  { 34, { domain = HALF, beta = 0.5, c = "-1/(8*x^2) - 1/cosh(x)^2" },
    { [0] = -0.153514712753 }, shot = true },
  { 35, { domain = LINE, c = "9*exp(-2*x) - 18*exp(-x)" }, { [0] = -6.25, -2.25, -0.25 } },
  { 36, { domain = HALF, c = "2/x^2 - 2000*(2*exp(-1.7*(x - 1.3)) - exp(-3.4*(x - 1.3)))" },
    { [0] = -1923.529653, [13] = -473.297125492, [25] = -1.767015971897 }, shot = true },
  { 37, { domain = LINE, c = "x^4 + x^2" },
    { [0] = 1.3923516415, [9] = 46.965009505676 }, shot = true },
  { 38, { domain = LINE, c = "x^4 - 25*x^2" },
    { [0] = -149.2194561, -149.2194561, [40] = 75.69072485 } },
  { 39, { domain = LINE, c = "8000*exp(-3*x) - 16000*exp(-1.5*x)" },
    sequence(60, function(k) return -(sqrt(8000) - 1.5 * (k + 0.5)) ^ 2 end) },
  { 40, { domain = HALF,
    c = "1250*exp(-83.363*(x - 2.47826)^2) + 3906.25*(1 - exp(2.3237 - x))^2" },
    { [0] = 163.223887245019, [9] = 1277.536840631 }, shot = true },
  { 41, { domain = HALF, c = woods_saxon(0) }, { [0] = -49.457788728, [10] = -18.094688282 } },
  { 42, { domain = HALF, c = "(5*exp(-2*x) - 1)/x" },
    { [0] = -0.156358880971, [2] = -0.023484895664 } },
  { 43, { c = "(0.01 - 0.25)/x^2" }, { [0] = 6.540555712, [24] = 6070.441468 } },
  { 44, { c = "x^-1.99" }, { [0] = 15.87305674, [24] = 6316.899940 } },
  { 45, { c = "-x^-1.9" },
    { [1] = -46.54081558868, [2] = 11.387495057229 }, shot = true },
  { 53, { domain = LINE, c = function(x)
    local n = floor(abs(x))
    return n ^ 2 + (2 * n + 1) * (abs(x) - n)
  end }, { [0] = 1.166521665932 }, shot = true },
  { 54, { interfaces = 0.5, c = 1, capacity = { 0, 1 } }, sequence(4, half_weightless) },
  { 60, { domain = HALF, c = "3*(x - 31)/(4*(1 + x)*(4 + x)^2)", left = { h = -5 / 8 } },
    { [0] = -1.185214105 } },
}
