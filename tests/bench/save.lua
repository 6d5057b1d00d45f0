-- How long it takes to save a million rows: scripts/run tests/bench/save.lua
local clock = require("ife.system").clock

local ROWS, TIMES = 1000000, 100
local TRIES = 3 -- the best is shown, since the disk's speed varies

local stem = os.tmpname()
local p = ife.problem { interfaces = 1 / 3, beta = { 1, 5 }, c = 1, f = 1 }

local function measure(name, result, options)
  for _, format in ipairs { "csv", "json" } do
    local path, least, least_used = stem .. "." .. format, huge, huge
    for _ = 1, TRIES do
      collectgarbage()
      local start, used = clock(), os.clock()
      result:save(path, options)
      least, least_used = min(least, clock() - start), min(least_used, os.clock() - used)
    end
    local file <close> = assert(io.open(path))
    print(("%-9s %-4s %4.0f MB %6.2f s, with %5.2f s of processor time")
      :format(name, format, file:seek("end") / 1e6, least, least_used))
    os.remove(path)
  end
end

local function readings()
  local rows = { columns = { "t", "inside", "outside" } }
  for i = 1, ROWS do rows[i] = { i / 7, sin(i), cos(i) } end
  return ife.table(rows)
end

measure("solution", p:solve(), { points = linspace(0, 1, ROWS) })
measure("nodes", p:solve { n = ROWS, degree = 3 })
measure("history", p:evolve { initial = 0, times = linspace(0.01, 1, TIMES) },
  { points = linspace(0, 1, ROWS // TIMES) })
measure("table", readings())
os.remove(stem)
