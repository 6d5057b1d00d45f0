-- Places the names of layers along the top of a frame, on any device. The name of a thin layer is
-- wider than the layer, so it pushes its neighbours' names aside, and they keep their order.
local glyphs = require "ife.figure.glyphs"
local path = require "ife.figure.path"

local layer_names = {}

---@class LayerName
---@field text string
---@field left number
---@field width number
---@field middle number of its layer
---@field needs_leader boolean it reaches beyond its layer

local SHORTEST = "nnnnnn" -- a name is cut no shorter than this is wide
local SHRINKING = 0.9 -- a step of the search for the width at which all the names fit

-- The layers in view. If even short names would not fit, only those that have room for their own.
local function named_layers(layers, box, least)
  local all, wide = {}, {}
  for _, layer in ipairs(layers) do
    local middle, span = path.span(layer, box)
    local entry = { name = layer.name, middle = middle, span = span }
    if span > 0 then all[#all + 1] = entry end
    if span >= least then wide[#wide + 1] = entry end
  end
  return #all * least <= box.width and all or wide
end

local function shorten_to_fit(names, room, measure, gap)
  local longest = room
  repeat
    local total = 0
    for _, entry in ipairs(names) do
      entry.text = glyphs.shortened(entry.name, longest, measure)
      entry.width = measure(entry.text)
      total = total + entry.width + gap
    end
    longest = longest * SHRINKING
  until total <= room or longest < 1
end

--- The names, from left to right.
---@param layers {name: string, from: number, to: number}[]
---@param box Box
---@param spell fun(name: string): string as the device shows it
---@param measure fun(text: string): number in the box's units
---@param gap number between two names
---@return LayerName[]
function layer_names.place(layers, box, spell, measure, gap)
  local names = named_layers(layers, box, measure(SHORTEST) + gap)
  for _, entry in ipairs(names) do entry.name = spell(entry.name) end
  shorten_to_fit(names, box.width, measure, gap)
  local free = box.left + gap / 2
  for _, entry in ipairs(names) do
    entry.left = math.max(entry.middle - entry.width / 2, free)
    free = entry.left + entry.width + gap
  end
  free = box.left + box.width - gap / 2
  for i = #names, 1, -1 do
    local entry = names[i]
    entry.left = math.min(entry.left, free - entry.width)
    free = entry.left - gap
    local offset = math.abs(entry.left + entry.width / 2 - entry.middle)
    entry.needs_leader = offset + entry.width / 2 > entry.span / 2
  end
  return names
end

return layer_names
