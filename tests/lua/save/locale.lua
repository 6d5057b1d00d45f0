-- Under a locale with a decimal comma, ife writes what it writes in any other.
local shell = require "support.shell"

local SCRIPT = [[
  local locale, folder = ...
  assert(os.setlocale(locale), "no such locale")
  local p = ife.problem { interfaces = 0.25, beta = { 0.5, "1.5 + x" }, f = "0.5", right = 0.125 }
  local u, s = p:solve { n = 4 }, p:study { n = { 4, 8, 16 } }
  local e, h = p:eigs { count = 2 }, p:evolve { times = { 0.25, 0.5 }, initial = 0, tol = 1e-4 }
  for name, result in pairs { u = u, s = s, e = e, h = h } do
    for format in (result == s and "csv json md tex" or "csv json"):gmatch("%a+") do
      result:save(folder .. "/" .. name .. "." .. format)
    end
  end
  u:save(folder .. "/long.csv", { points = linspace(0, 1, 20001) })
  local picture = ife.plot(u:plot(), s:plot(), e:plot(), h:plot())
  for format in (require("ife.draw").open and "svg pdf png" or ""):gmatch("%a+") do
    picture:save(folder .. "/figure." .. format)
  end
  print(p, u, s, e, h, picture, pcall(ife.problem, { domain = { 1.5, 0.5 } }))
  io.stderr:write(string.format("%.1f ", 0.5), ("%.1f "):format(0.5), os.setlocale(nil, "numeric"))
]]

test("files, figures, summaries and messages keep the decimal point", function()
  local folder <close> = shell.folder { ["save.lua"] = SCRIPT }
  local made = folder:run("mkdir plain comma && localedef -i de_DE -f ISO-8859-1 ./de_DE")
  assert(made.status == 0, "localedef needs the Debian package locales: " .. made.err)
  -- The newlocale of glibc leaks its copy of LOCPATH.
  local command = "LSAN_OPTIONS=detect_leaks=0 LOCPATH=$PWD SOURCE_DATE_EPOCH=0 ife save.lua "
  local plain, comma = folder:run(command .. "C plain"), folder:run(command .. "de_DE comma")
  expect.equal({ plain.err, comma.err }, { "0.5 0.5 C", "0,5 0,5 de_DE" })
  expect.equal(comma.out, plain.out)
  shell.contains(folder:read("comma/u.csv"), "\n0.25,")
  local difference = folder:run("diff -rq plain comma")
  expect.equal({ difference.out, difference.status }, { "", 0 })
end)
