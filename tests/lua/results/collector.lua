-- Results own memory that Lua's collector cannot see, and must be freed in any of its modes.

-- The most results alive at once, in a loop that keeps only the latest few.
local function most_alive(make)
  local alive, latest, most = setmetatable({}, { __mode = "k" }), {}, 0
  for i = 1, 60 do
    latest[i % 3] = make(i)
    alive[latest[i % 3]] = true
    local count = 0
    for _ in pairs(alive) do count = count + 1 end
    most = math.max(most, count)
  end
  return most
end

local function solve(i) return ife.problem{f = i}:solve{n = 1e5} end

for _, mode in ipairs { "generational", "incremental" } do
  test("dead solutions do not pile up under the " .. mode .. " collector", function()
    collectgarbage(mode)
    expect.below(most_alive(solve), 10)
    expect.equal(collectgarbage("incremental"), mode)
  end)

  test("a stopped " .. mode .. " collector frees nothing", function()
    collectgarbage(mode)
    collectgarbage("stop")
    local weak = setmetatable({ {} }, { __mode = "v" })
    for i = 1, 5 do solve(i) end
    local kept, running = weak[1] ~= nil, collectgarbage("isrunning")
    collectgarbage("restart")
    expect.equal({ kept, running }, { true, false })
  end)
end
