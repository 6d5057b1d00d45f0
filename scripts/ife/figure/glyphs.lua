-- Titles, labels and names as characters to show. They are never markup.
local check = require "ife.base.check"

local glyphs = {}

local LONGEST = 1000 -- bytes

local function paired(keys, words)
  local map, next_word = {}, words:gmatch("%S+")
  for key in keys:gmatch(utf8.charpattern) do map[key] = next_word() end
  return map
end

--- The names of the Greek letters that differ from Latin ones, as TeX spells them.
glyphs.greek = paired("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ", [[
  alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon
  phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega]])

local RAISED = paired("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0 1 2 3 4 5 6 7 8 9 -")
local LOWERED = paired("₀₁₂₃₄₅₆₇₈₉ₕₙ", "0 1 2 3 4 5 6 7 8 9 h n")
local SIGNS = paired("−–—×′∞…≤≥≈·°‘’“”", [[- - - x ' inf ... <= >= ~ * deg ' ' " "]])

local function spelt_with(map)
  local inverse = {}
  for glyph, plain in pairs(map) do inverse[plain] = glyph end
  return function(number) return (("%d"):format(number):gsub(".", inverse)) end
end

---@type fun(number: integer): string
glyphs.superscript = spelt_with(RAISED)
---@type fun(number: integer): string
glyphs.subscript = spelt_with(LOWERED)

--- Checks a user's optional text. A number counts as its digits.
---@param field string
---@param value any
---@return string?
function glyphs.check(field, value)
  if type(value) == "number" then return check.digits(value) end
  if value == nil or type(value) == "string" and #value <= LONGEST then return value end
  check.fail("%s is %s; it must be a string of at most %d bytes", field, check.show(value), LONGEST)
end

--- The text as valid UTF-8: each stray byte becomes U+FFFD.
---@param text string
---@return string
function glyphs.valid(text)
  local parts, from = {}, 1
  while true do
    local _, stray = utf8.len(text, from)
    if not stray then return table.concat(parts) .. text:sub(from) end
    parts[#parts + 1], from = text:sub(from, stray - 1) .. "\u{FFFD}", stray + 1
  end
end

local function harmless(glyph)
  local code = utf8.codepoint(glyph)
  if code < 0x20 or code >= 0x7F and code < 0xA0 or code == 0x2028 or code == 0x2029 then
    return " "
  end
  if code & 0xFFFE == 0xFFFE or code >= 0xFDD0 and code <= 0xFDEF then return "\u{FFFD}" end
end

--- The text on one line, with no control characters and none that Cairo or XML refuses.
---@param text string
---@return string
function glyphs.printable(text)
  return (glyphs.valid(text:sub(1, LONGEST)):gsub(utf8.charpattern, harmless))
end

--- Printable text spelt in ASCII, such as "u_h - u (x10^-6)".
---@param text string
---@return string
function glyphs.ascii(text)
  local last
  return (text:gsub(utf8.charpattern, function(glyph)
    local mark = RAISED[glyph] and "^" or LOWERED[glyph] and "_"
    local lead = mark ~= last and mark or ""
    last = mark
    if #glyph == 1 then return glyph end
    return lead .. (RAISED[glyph] or LOWERED[glyph] or glyphs.greek[glyph] or SIGNS[glyph] or "?")
  end))
end

--- Text, and after a space its ending if it has one.
---@param text string
---@param ending string?
---@return string
function glyphs.joined(text, ending)
  if not ending then return text end
  return text == "" and ending or text .. " " .. ending
end

--- Printable text, cut short with dots if it is wider than `room`.
---@param text string
---@param room number
---@param measure fun(text: string): number
---@param ending string? follows the text, and is never cut
---@return string
function glyphs.shortened(text, room, measure, ending)
  local whole = glyphs.joined(text, ending)
  if measure(whole) <= room then return whole end
  local function start(count)
    return glyphs.joined(text:sub(1, utf8.offset(text, count + 1) - 1) .. "...", ending)
  end
  local fits, too_many = 0, utf8.len(text)
  while too_many - fits > 1 do
    local count = (fits + too_many) // 2
    if measure(start(count)) <= room then fits = count else too_many = count end
  end
  return fits > 0 and start(fits) or ending or ""
end

return glyphs
