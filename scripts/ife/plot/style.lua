-- The `style` of a series: one of a few words, or a MATLAB line specification such as "r--o".
local check = require "ife.base.check"
local fields = require "ife.base.fields"

local style = {}

---@class Look the fields of a Series that a style sets
---@field style string
---@field colour integer?
---@field shape integer|string|nil

-- The nearest places in the palette. MATLAB's other signs are false: known, but not drawn.
local COLOURS = { b = 1, r = 2, g = 3, m = 4, y = 5, c = 6, k = 7, w = false }
local COLOUR_NAMES = { blue = "b", red = "r", green = "g", magenta = "m", yellow = "y", cyan = "c",
  black = "k" }
local LINES = { ["-"] = "line", ["--"] = "dashed", [":"] = "dotted", ["-."] = false }
local MARKERS = { o = 1, ["."] = 1, s = 2, ["^"] = 3, d = 4, v = 5, x = "x", ["+"] = "+",
  ["*"] = "*", p = false, h = false, ["<"] = false, [">"] = false }
local SIGNS = { style = LINES, colour = COLOURS, shape = MARKERS }

local SPELLING = 'join a colour (b r g m y c k), a line (- -- :) and a marker (o . s ^ d v x + *), '
  .. 'as in "r--o"'

local function field_of(sign)
  for field, signs in pairs(SIGNS) do
    if signs[sign] ~= nil then return field end
  end
end

-- The look of a line specification, and any sign in it that is not drawn. Other text gives nil.
local function parse(text)
  local look, undrawn = {}, nil
  text = COLOUR_NAMES[text] or text
  while text ~= "" do
    local sign = text:match("^%-[-.]") or text:sub(1, 1)
    local field = field_of(sign)
    if not field or look[field] ~= nil then return nil end
    look[field], text = SIGNS[field][sign], text:sub(#sign + 1)
    if not look[field] then undrawn = sign end
  end
  if not next(look) then return nil end
  look.style = look.style or look.shape and "points" or "line"
  return look, undrawn
end

--- Whether a value is written as a style.
---@param value any
---@return boolean
function style.is_meant(value)
  for _, word in ipairs(fields.choices.style) do
    if value == word then return true end
  end
  return type(value) == "string" and parse(value) ~= nil
end

--- Checks a style, and returns its look.
---@param field string
---@param value any
---@return Look
function style.read(field, value)
  local look, undrawn = parse(type(value) == "string" and value or "")
  if undrawn then
    check.fail('%s is "%s", and "%s" is not drawn here; %s', field, value, undrawn, SPELLING)
  end
  return look or { style = check.choice(field, value, fields.choices.style) }
end

return style
