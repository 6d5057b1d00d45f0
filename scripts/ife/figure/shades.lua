-- Colours that stand for a number from 0 to 1, and grow lighter with it. They follow viridis, by
-- Nathaniel Smith, Stéfan van der Walt and Eric Firing (CC0, https://bids.github.io/colormap/).
local shades = {}

-- Viridis at every tenth of its length.
local VIRIDIS = { 0x440154, 0x482475, 0x404387, 0x345F8D, 0x29788E, 0x20908D, 0x22A884, 0x43BF70,
  0x7AD251, 0xBCDF27, 0xFDE725 }

local LIGHTEST_LINE = 0.8 -- a thin line in the yellows beyond this fades into white paper

-- Like colours among a terminal's 256, in order of lightness. Those of lines leave out both ends,
-- to show on dark and on light.
local AREA_CODES = { 53, 55, 25, 30, 36, 71, 77, 149, 184, 226 }
local LINE_CODES = { 61, 31, 36, 70, 142, 178 }

--- The entry of a list that a share falls on, if each has an equal part of [0, 1].
---@generic T
---@param list T[]
---@param share number beyond [0, 1], it counts as the nearer end
---@return T
function shades.pick(list, share)
  if share <= 0 then return list[1] end
  if share >= 1 then return list[#list] end
  return list[math.floor(share * #list) + 1]
end

--- The colour of an area.
---@param share number
---@return integer 0xRRGGBB
function shades.area(share)
  local place = math.max(0, math.min(share, 1)) * (#VIRIDIS - 1)
  local below = math.min(math.floor(place), #VIRIDIS - 2)
  local colour = 0
  for shift = 0, 16, 8 do
    local from, to = VIRIDIS[below + 1] >> shift & 255, VIRIDIS[below + 2] >> shift & 255
    colour = colour | math.floor(from + (place - below) * (to - from) + 0.5) << shift
  end
  return colour
end

--- The colour of a line on white.
---@param share number
---@return integer 0xRRGGBB
function shades.line(share)
  return shades.area(share * LIGHTEST_LINE)
end

--- The colour of an area in a terminal, as what follows 38 or 48 in an escape sequence.
---@param share number
---@param true_colour boolean? whether the terminal has 24-bit colour
---@return string
function shades.area_code(share, true_colour)
  if not true_colour then return "5;" .. shades.pick(AREA_CODES, share) end
  local colour = shades.area(share)
  return ("2;%d;%d;%d"):format(colour >> 16, colour >> 8 & 255, colour & 255)
end

--- The colour of a line in a terminal, in the same form.
---@param share number
---@return string
function shades.line_code(share)
  return "5;" .. shades.pick(LINE_CODES, share)
end

return shades
