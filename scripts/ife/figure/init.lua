-- A figure: panels that draw themselves in the terminal when printed, and save as pictures.
local check = require "ife.base.check"
local class = require "ife.base.class"
local fields = require "ife.base.fields"
local panel = require "ife.figure.panel"

local figure = {}

---@class Model
---@field title string? over all the panels
---@field panels Panel[]

local Figure = class.named "figure"

---@class Figure
local methods = Figure.methods

local MOST_PIXELS = 1e8 -- 400 MB while it is drawn
local LONGEST_SIDE = 32000 -- in pixels; Cairo's limit is 32767
local POINTS_AN_INCH = 72

--- A figure of these panels.
---@param panels Panel[]
---@param title string?
---@return Figure
function figure.new(panels, title)
  for _, each in ipairs(panels) do panel.settle(each) end
  return Figure.new({}, { panels = panels, title = title ~= "" and title or nil })
end

--- What a figure shows, or nil if the value is no figure.
---@param value any
---@return Model?
function figure.model(value)
  return Figure.private[value]
end

function Figure.meta:__tostring()
  local screen = require "ife.figure.screen"
  return screen.render(Figure.state(self, "print(fig)"), screen.window())
end

function Figure.meta.__newindex(_, key)
  check.fail("a figure cannot be changed; give %s as an option of the plot", check.show(key))
end

local function within(field, value, least, most, unit)
  if check.is_finite(value) and value >= least and value <= most then return value end
  check.fail("%s is %s; it must be from %g to %g %s", field, check.show(value), least, most, unit)
end

local function points(field, inches, least)
  return inches ~= nil and POINTS_AN_INCH * within(field, inches, least, 50, "inches") or nil
end

--- Saves the figure as SVG, PDF or PNG, by the extension of `path`.
---@param path string
---@param options? {width: number?, height: number?, dpi: number?} lengths in inches
---@return string path
function methods:save(path, options)
  local model = Figure.state(self, 'fig:save("u.svg")')
  local file, page = require "ife.base.file", require "ife.figure.page"
  local format = file.format(path, "a figure", { "svg", "pdf", "png" })
  options = check.options("save", options, fields.options.save_figure)
  local dpi = options.dpi == nil and 300 or within("dpi", options.dpi, 20, 2400, "dots an inch")
  local width, height = points("width", options.width, 2), points("height", options.height, 1.5)
  if page.obstacle() then file.fail(path, page.obstacle()) end
  width, height = page.size(model, width, height)
  local across, down = width / POINTS_AN_INCH * dpi, height / POINTS_AN_INCH * dpi
  if format == "png" and (across * down > MOST_PIXELS or math.max(across, down) > LONGEST_SIDE) then
    check.fail("a PNG of %.0f by %.0f pixels is too large; lower dpi, or save as .pdf or .svg",
      across, down)
  end
  local bytes, failure = page.render(model, format, width, height, dpi)
  if not bytes then file.fail(path, failure) end
  return file.write(path, function(put) put(bytes) end)
end

return figure
