-- How long ife.read takes, and how much memory it keeps: scripts/run tests/bench/read.lua
local path = os.tmpname()

local FORMS = {
  { "short numbers", "t,inside,outside", function(i)
    return ("%d,%.2f,%.2f"):format(i, 20 + sin(i), 10 * cos(i))
  end },
  { "17 digits", "x,value,flux", function(i)
    return ("%.17g,%.17g,%.17g"):format(i / 7, sin(i), cos(i))
  end },
  { "dates, commas", "time;inside;outside", function(i)
    local numbers = (";%.2f;%.2f"):format(20 + sin(i), 10 * cos(i)):gsub("%.", ",")
    return os.date("!%d.%m.%Y %H:%M", 60 * i) .. numbers
  end },
  { "texts", "name,thickness,beta", function(i) return ('"layer %d",0.01,%d'):format(i, i) end },
}

local function megabytes()
  collectgarbage()
  return collectgarbage("count") / 1024
end

for _, form in ipairs(FORMS) do
  local name, header, line = table.unpack(form)
  for _, rows in ipairs { 100000, 1000000 } do
    local file = assert(io.open(path, "w"))
    file:write(header, "\n")
    for i = 1, rows do file:write(line(i), "\n") end
    file:close()
    local before, start = megabytes(), os.clock()
    local d = ife.read(path)
    local seconds, kept = os.clock() - start, megabytes() - before
    print(("%-14s %8d rows %6.2f s of processor time %5.0f MB kept")
      :format(name, #d, seconds, kept))
  end
end
os.remove(path)
