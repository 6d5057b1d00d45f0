-- ife.read gives the same table from a file in any form, or says what is wrong with it.
local shell = require "support.shell"

local function read(bytes, options, name)
  local folder <close> = shell.folder { [name or "t.csv"] = bytes }
  return ife.read(folder.path .. "/" .. (name or "t.csv"), options)
end

local function contents(d)
  local rows = { d.columns }
  for i, row in ipairs(d) do
    rows[i + 1] = {}
    for k, value in ipairs(row) do rows[i + 1][k] = value ~= value and "NaN" or value end
  end
  return rows
end

local function column(cells, options)
  local rows, values = contents(read("a;b\nx;" .. table.concat(cells, "\nx;"), options)), {}
  for i = 2, #rows do values[i - 1] = rows[i][2] end
  return values
end

local function refused(bytes, words, options, name)
  expect.error(function() read(bytes, options, name) end, words)
end

local function utf16(text, format)
  local function encoded(glyph) return format:pack(utf8.codepoint(glyph)) end
  return (text:gsub(utf8.charpattern, encoded))
end

local CLEAN = "name,d,k\nPutz,0.015,0.7\nDämmung,0.12,1200.5\n"
local TABLE = { { "name", "d", "k" }, { "Putz", 0.015, 0.7 }, { "Dämmung", 0.12, 1200.5 } }
local GERMAN = CLEAN:gsub(",", ";"):gsub("%.", ",")

for name, bytes in pairs {
  ["commas"] = CLEAN,
  ["semicolons and decimal commas"] = GERMAN,
  ["tabs"] = CLEAN:gsub(",", "\t"),
  ["spaces"] = CLEAN:gsub(",", "   "),
  ["spaces and decimal commas"] = GERMAN:gsub(";", " "),
  ["spaces after commas"] = CLEAN:gsub(",", ", "),
  ["a byte-order mark"] = "\u{FEFF}" .. CLEAN,
  ["UTF-16"] = utf16("\u{FEFF}" .. CLEAN, "<I2"),
  ["UTF-16 with no mark"] = utf16(CLEAN, ">I2"),
  ["Windows-1252"] = CLEAN:gsub("ä", "\xE4"),
  ["CR LF"] = CLEAN:gsub("\n", "\r\n"),
  ["CR"] = CLEAN:gsub("\n", "\r"),
  ["no last line end"] = CLEAN:sub(1, -2),
  ["quotes everywhere"] = CLEAN:gsub("[^,\n]+", '"%0"'),
  ["quoted decimal commas"] = GERMAN:gsub("[^;\n]+", '"%0"'):gsub(";", ","),
  ["a title"] = "North wall\n" .. CLEAN,
  ["a title with commas"] = "Wall, north, 2026\n" .. CLEAN,
  ["a padded title"] = "North wall;;\n;;\n" .. GERMAN .. ";;\n",
  ["a preamble"] = "Station;;12\nHeight;;3\n\n" .. GERMAN,
  ["comments"] = '# a "wall\n' .. CLEAN:gsub("7\n", "7\n%% old,1,2\n\n"),
  ["a header in a comment"] = "# walls\n# " .. CLEAN,
  ["trailing separators"] = CLEAN:gsub("\n", ",\n"),
  ["an empty first column"] = CLEAN:gsub("[^\n]+", ",%0"),
  ["a line that names the separator"] = "sep=|\n" .. CLEAN:gsub(",", "|"),
  ["thousands"] = GERMAN:gsub("1200", "1.200"),
} do
  test("the same table with " .. name, function()
    local d = read(bytes)
    expect.equal({ contents(d), d.warnings }, { TABLE, {} })
  end)
end

test("a file may have no header, one column or no rows", function()
  expect.equal(contents(read("1,2\n3,4\n")), { { "column1", "column2" }, { 1, 2 }, { 3, 4 } })
  expect.equal(contents(read("a 1\nb 2\n")), { { "column1", "column2" }, { "a", 1 }, { "b", 2 } })
  expect.equal(contents(read("x\n0,5\n2\n")), { { "x" }, { 0.5 }, { 2 } })
  expect.equal(contents(read("air speed\n0.5\n2\n")), { { "air speed" }, { 0.5 }, { 2 } })
  expect.equal(contents(read("when\n1970-01-01 00:01\n")), { { "when" }, { 60 } })
  expect.equal(read("a,NA\nb,2\n"):column(1), { "a", "b" })
  expect.equal(read("site,Na\nb,2\n").columns, { "site", "Na" })
  expect.equal(contents(read("a,b\n")), { { "a", "b" } })
  expect.equal(read('"a b\nc d\ne f\ng",h\n').columns, { "a b\nc d\ne f\ng", "h" })
  expect.equal(read("T,T,\n1,2,3\n").columns, { "T", "T_2", "column3" })
end)

test("units stay with the names, and are not needed to find a column", function()
  for _, bytes in ipairs { "T (K),k (W/m/K)\n20,4\n", "T,k\nK,W/m/K\n20,4\n",
    "T k\n[K] [W/m/K]\n20 4\n", "# T (K) k (W/m/K)\n20 4\n" } do
    local d = read(bytes)
    expect.equal({ d.columns, #d, d[1].t, d[1][" K "] }, { { "T (K)", "k (W/m/K)" }, 1, 20, 4 })
  end
  expect.equal(contents(read("a,b\n[-],[-]\n1,2\n")), { { "a", "b" }, { 1, 2 } })
  expect.equal(read("air speed   heat flux\n1 2\n").columns, { "air speed", "heat flux" })
end)

test("a first row of numbers is never taken for units", function()
  expect.equal(contents(read("a,b\n-1.5,.5\n1,2\n")), { { "a", "b" }, { -1.5, 0.5 }, { 1, 2 } })
  expect.equal(read("a\n−2\n1\n"):column(1), { -2, 1 })
  expect.equal(read("a\ninf\n1\n"):column(1), { huge, 1 })
end)

test("random tables read back from CSV as they were", function()
  local read_bytes = require("ife.data.read").bytes
  local cells = { "1", "-2.5", "1.234", "1e-7", "", "m", "a b", "x;y", "-", "NA", "1,5", "[K]" }
  local folder <close> = shell.folder {}
  randomseed(14)
  for _ = 1, 300 do
    local rows = { columns = { table.unpack({ "t", "air speed", "a;b" }, 1, random(3)) } }
    for i = 1, random(4) do rows[i] = {} end
    for k = 1, #rows.columns do
      local is_text = random(3) == 1
      for _, row in ipairs(rows) do
        row[k] = is_text and cells[random(#cells)] or tonumber(cells[random(5)]) or 0 / 0
      end
      if is_text then rows[random(#rows)][k] = cells[random(6, #cells)] end
    end
    local d = ife.table(rows)
    d:save(folder.path .. "/t.csv")
    expect.equal(contents(read_bytes(folder:read("t.csv"), "t.csv", {})), contents(d))
  end
end)

test("the options override what is detected", function()
  expect.equal(contents(read("x,1\n2,3\n", { header = true })), { { "x", "1" }, { 2, 3 } })
  expect.equal(#read("a,b\nc,d\n", { header = false }), 2)
  expect.equal(contents(read("p,q\r\n1,2\r\na,b\r\n3,4", { skip = 2 })), { { "a", "b" }, { 3, 4 } })
  expect.equal(read("1,5\n2,5\n", { decimal = "," }):column(1), { 1.5, 2.5 })
  expect.equal(read("a|b\n1|2\n", { separator = "|" })[1].b, 2)
  refused(CLEAN, 'did you mean "separator"', { seperator = "," })
end)

test("numbers have many spellings", function()
  expect.equal(column { "−1.5", "+2", ".5", "1.5D3", "1,234.5", "1 000", "1'000", "-inf" },
    { -1.5, 2, 0.5, 1500, 1234.5, 1000, 1000, -huge })
  expect.equal(column { "12,5 %", "7%" }, { 0.125, 0.07 })
  expect.equal(column { "1", "", "NA", "#N/A", "-" }, { 1, "NaN", "NaN", "NaN", "NaN" })
  expect.equal(column { "Na", "K", '"a ""b"";\nc"' }, { "Na", "K", 'a "b";\nc' })
end)

test("numbers are rounded as Lua rounds them", function()
  randomseed(12)
  local cells, want = {}, {}
  for i = 1, 5000 do
    cells[i] = ("%." .. random(0, 19) .. "e"):format((random() - 0.5) * 10.0 ^ random(-40, 40))
    want[i] = tonumber(cells[i])
  end
  expect.equal(column(cells), want)
end)

test("dates agree with the C library's calendar", function()
  randomseed(13)
  for _, format in ipairs { "%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p",
    "%d-%b-%Y %H:%M:%S", "%B %d, %Y %H:%M:%S" } do
    local cells, want = {}, {}
    for i = 1, 300 do
      want[i] = random(-2500000000, 5000000000)
      cells[i] = os.date("!" .. format, want[i])
    end
    expect.equal(column(cells), want)
  end
  expect.equal(column { "1970-01-01 02:00:00.5+01:30", "1970-01-01T00:00-0100" }, { 1800.5, 3600 })
  expect.equal(column { "12:30 AM", "36:00:01" }, { 1800, 129601 })
end)

test("what is ambiguous is settled by the column, the file or an option", function()
  expect.equal(column { "1,234", "0,5" }, { 1.234, 0.5 })
  expect.equal(column { "1,234", "1,234,567" }, { 1234, 1234567 })
  expect.equal(read("a;b\n1.234;0,5\n")[1].a, 1234)
  expect.equal(read("a,b\n1.234,5\n")[1].a, 1.234)
  expect.equal(column({ "1,234" }, { decimal = "." }), { 1234 })
  expect.equal(column({ "01/02/1970" }, { dates = "mdy" }), { 86400 })
  expect.equal(column { "01/02/1970", "13/01/1970" }, { 31 * 86400, 12 * 86400 })
  expect.equal(read("a;b\n" .. ("1;1,234\n"):rep(1000) .. "1;0,5\n")[1].b, 1.234)
  refused("a;b\n1;1,234\n", 'decimal = ","')
  refused("a;b\n1;1.234\n", 'decimal = ","')
  refused("a,b\n1,01/02/2026\n", 'dates = "dmy"')
end)

test("a bad cell is named by its line, column and text", function()
  refused('Title\n\na,b\n"x\ny",1\nz,2\nw,3O\n', 'line 7, column 2 ("b"): "3O" is not a number')
  refused("a,b\nx,oops\ny,2\nz,3\n", 'line 2, column 2 ("b"): "oops"')
  refused("a,b\nx,1\ny,oops\nz,3\n", 'line 3, column 2 ("b"): "oops"')
  refused("a,b\nx,1\n\ny,oops\nz,3\n", 'line 4, column 2 ("b"): "oops"')
  refused("1,oops\n2,3\n4,5\n", 'line 1, column 2: "oops"')
  refused("a\n1\n#DIV/0!\n2\n", '"#DIV/0!"')
  refused("a,b\n2026-02-28,1\n2026-02-29,2\n", '"2026-02-29" is not a date')
  refused("a;b\n1;0,5\n2;0.5\n3;1,5\n", 'line 3, column 2 ("b"): "0.5" needs a decimal point')
  refused("a,b\n1,5%\n2,6\n3,7%\n", '"6" has no percent sign')
  refused("a,b\n1,2\n3,4,5\n6,7\n", 'line 3 has "5" beyond column 2')
  refused("a,b\n1,5,2,5\n3,5,4,5\n", "line 2")
  refused("a b\n1 2\n3\n4 5\n", "line 3 has fewer than 2 cells")
  refused('a,b\n1,"x\n2,y\n', "line 2 opens a quote")
end)

test("what is doubtful carries a warning", function()
  for bytes, words in pairs {
    ["a,b\n1,2\n3\n4,5\n"] = "line 3 has fewer than 2 cells",
    ["a\tb\n1\t1.234\n"] = "thousands separator",
    ["x\n1,5\n2,5\n"] = 'separator = ","',
    ["a,b\nx,1\nTotal,1\n"] = "sums up the others",
    ["a,b\n1,(2.5)\n2,(3.5)\n"] = "the whole column is read as text",
    ["a,b\nä,1\n\xE4,2\n"] = "Windows-1252",
    ["a,b\nx,1\n#2,3\n"] = "skipped as a comment",
  } do
    local folder <close> = shell.folder { ["t.csv"] = bytes }
    shell.contains(folder:run("ife -e 'ife.read \"t.csv\"'").err, words)
  end
end)

test("other files get advice", function()
  refused("PK\3\4\20\0", "save the sheet as CSV", nil, "t.xlsx")
  refused("\xD0\xCF\x11\xE0", "workbook", nil, "t.xls")
  refused('{"a": [1]}', "JSON that ife did not save", nil, "t.json")
  refused("| a |\n", "save this table as CSV", nil, "t.md")
  refused("", "no rows")
  refused(("1,"):rep(10001) .. "1\n", "more than 10000 columns")
  expect.error(function() ife.read("no/such.csv") end, "No such file")
end)

test("the release's saved files open whole", function()
  for _, name in ipairs { "study", "solution", "adaptive", "spectrum", "history" } do
    local stem = "tests/lua/compatibility/release/" .. name
    local csv, json = ife.read(stem .. ".csv"), ife.read(stem .. ".json")
    assert(#csv == #json and #csv > 0)
    for k, heading in ipairs(json.columns) do
      if heading ~= "at_round_off" then expect.equal(csv:column(k), json:column(heading)) end
    end
  end
end)

test("the locale changes nothing", function()
  local folder <close> = shell.folder { ["t.csv"] = "a\n0.5\n0.12345678901234567\n", ["t.lua"] = [[
    assert(os.setlocale("de_DE"))
    local d = ife.read(ife.read("t.csv"):save("t.json"))
    assert(d[1].a == 1 / 2 and d[2].a == 0.12345678901234567)
    print(d)]] }
  local run = folder:run("localedef -i de_DE -f ISO-8859-1 ./de_DE && LOCPATH=$PWD ife t.lua")
  expect.equal(run.err, "")
  shell.contains(run.out, "0.123457")
end)
