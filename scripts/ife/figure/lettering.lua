-- Text on a Cairo canvas: its sizes, and how it is fitted to its room. Lengths are points.
local glyphs = require "ife.figure.glyphs"

local lettering = { TITLE = 10, LABEL = 9, SMALL = 8, LEADING = 12 }

local BLACK = 0x1A1A1A

--- Writes a line with the point (x, y) a share `anchor` along its baseline.
---@param canvas userdata
---@param text string
---@param size number
---@param x number
---@param y number
---@param anchor number
---@param options? {upright: boolean?, colour: integer?}
function lettering.write(canvas, text, size, x, y, anchor, options)
  text, options = glyphs.printable(text), options or {}
  local back = anchor * canvas:measure(text, size)
  if options.upright then
    canvas:write(text, size, x, y + back, math.pi / 2, BLACK)
  else
    canvas:write(text, size, x - back, y, 0, options.colour or BLACK)
  end
end

--- Text broken between words into lines no wider than `room`. The last of `most` is cut short.
---@param canvas userdata
---@param text string?
---@param size number
---@param room number
---@param most integer
---@param ending string? follows the text, and is neither broken nor cut
---@return string[]
function lettering.wrap(canvas, text, size, room, most, ending)
  local function measure(part) return canvas:measure(part, size) end
  local lines, rest = {}, glyphs.printable(text or "")
  while #lines + 1 < most and rest ~= "" and measure(glyphs.joined(rest, ending)) > room do
    local stop = rest:find(" ") or #rest + 1
    for space in (rest .. " "):gmatch("() ") do
      if measure(rest:sub(1, space - 1)) > room then break end
      stop = space
    end
    lines[#lines + 1] = glyphs.shortened(rest:sub(1, stop - 1), room, measure)
    rest = rest:sub(stop + 1)
  end
  if rest ~= "" or ending then lines[#lines + 1] = glyphs.shortened(rest, room, measure, ending) end
  return lines
end

return lettering
