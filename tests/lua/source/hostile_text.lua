-- Text that the fuzzer (tests/fuzz/run) once broke ife with, and text built to be slow or deep.
local check_text = require "support.text_properties"

for name, text in pairs {
  ["a character that spells as nothing"] = "\u{FEFF}",
  ["a leading ESC"] = "\x1B1“",
  ["deep brackets"] = ("{("):rep(5000),
  ["a long chain"] = "ife" .. (".a()[1]"):rep(2000) .. ":",
} do
  test(name, function() check_text(text) end)
end
