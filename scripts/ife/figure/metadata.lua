-- What a picture's file says of itself: an SVG's words, a PNG's resolution and a PDF's date.
local check = require "ife.base.check"
local glyphs = require "ife.figure.glyphs"

local metadata = {}

local METRES_AN_INCH = 0.0254
local PNG_HEADER = 33 -- bytes of the signature and the IHDR chunk
local LAST_SECOND = 253402300799 -- of the year 9999, since a PDF's year has four digits

-- Cairo numbers its surfaces and images through the process, which would make each save differ.
local function renumbered(svg)
  svg = svg:gsub('<g id="surface%d+">', "<g>", 1)
  local names, count = {}, 0
  for name in svg:gmatch('<image id="([%w-]+)"') do
    count = count + 1
    names[name] = "picture" .. count
  end
  if count == 0 then return svg end
  return (svg:gsub('(["#])([%w-]+)%f["]', function(lead, name)
    return names[name] and lead .. names[name]
  end))
end

--- Cairo turns an SVG's letters into outlines, so its words are added for readers and searches.
---@param svg string
---@param title string
---@param model Model
---@return string svg
function metadata.with_words(svg, title, model)
  local words = {}
  local function add(text) words[#words + 1] = text ~= "" and text or nil end
  for _, panel in ipairs(model.panels) do
    add(panel.title)
    add(panel.x.label)
    add(panel.y.label)
    add(panel.z.label)
    for _, series in ipairs(panel.series) do add(series.label) end
    for i = 1, math.min(#panel.layers, 100) do add(panel.layers[i].name) end
  end
  local function element(name, text)
    text = glyphs.printable(text):gsub("[&<>]", { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;" })
    return ("\n<%s>%s</%s>"):format(name, text, name)
  end
  svg = renumbered(svg)
  local _, stop = svg:find("<svg[^>]*>")
  return svg:sub(1, stop) .. element("title", title) .. element("desc", table.concat(words, "; "))
    .. svg:sub(stop + 1)
end

-- The CRC-32 that ends a PNG chunk.
local function checksum(bytes)
  local crc = 0xFFFFFFFF
  for i = 1, #bytes do
    crc = crc ~ bytes:byte(i)
    for _ = 1, 8 do crc = (crc >> 1) ~ (crc & 1) * 0xEDB88320 end
  end
  return crc ~ 0xFFFFFFFF
end

--- Adds the pHYs chunk that Cairo leaves out, by which a document knows the picture's size.
---@param png string
---@param dpi number
---@return string png
function metadata.with_resolution(png, dpi)
  local dots_a_metre, unit_is_metre = math.floor(dpi / METRES_AN_INCH + 0.5), 1
  local data = (">I4I4B"):pack(dots_a_metre, dots_a_metre, unit_is_metre)
  local chunk = (">I4"):pack(#data) .. "pHYs" .. data .. (">I4"):pack(checksum("pHYs" .. data))
  return png:sub(1, PNG_HEADER) .. chunk .. png:sub(PNG_HEADER + 1)
end

--- The time that SOURCE_DATE_EPOCH gives, in ISO 8601, or nil if it is not set.
---@return string?
function metadata.fixed_date()
  local text = os.getenv("SOURCE_DATE_EPOCH") or ""
  if text == "" then return nil end
  local seconds = text:find("^%d+$") and tonumber(text)
  if not seconds or seconds > LAST_SECOND then
    check.fail("SOURCE_DATE_EPOCH is %s; set it to a whole number of seconds since 1970, or unset "
      .. "it", check.show(text))
  end
  return os.date("!%Y-%m-%dT%H:%M:%SZ", seconds)
end

return metadata
