-- A figure: panels that draw themselves in the terminal when printed, and save as pictures.
local check = require "ife.check"
local class = require "ife.class"
local fields = require "ife.fields"
local panel = require "ife.figure.panel"

local figure = {}

---@class Model
---@field title string? over all the panels
---@field panels Panel[]

local Figure = class.new "figure"

---@class Figure
local methods = Figure.methods

local MOST_PIXELS = 1e8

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

-- One of the two lengths is enough: the other keeps the figure's proportions.
local function check_size(options, width, height)
  local size = { dpi = 300 }
  if options.dpi ~= nil then size.dpi = within("dpi", options.dpi, 20, 2400, "dots an inch") end
  size.width = options.width ~= nil and within("width", options.width, 2, 50, "inches")
  size.height = options.height ~= nil and within("height", options.height, 1.5, 50, "inches")
  local ratio = size.width and size.width / width or size.height and size.height / height or 1
  size.width, size.height = size.width or ratio * width, size.height or ratio * height
  return size
end

--- Saves the figure as SVG, PDF or PNG, by the extension of `path`.
---@param path string
---@param options? {width: number?, height: number?, dpi: number?} lengths in inches
---@return string path
function methods:save(path, options)
  local model = Figure.state(self, 'fig:save("u.svg")')
  local file, page = require "ife.save.file", require "ife.figure.page"
  local format = file.format(path, "a figure", { "svg", "pdf", "png" })
  options = check.options("save", options, fields.options.save_figure)
  local size = check_size(options, page.natural_size(model))
  local across, down = size.width * size.dpi, size.height * size.dpi
  if format == "png" and (across * down > MOST_PIXELS or math.max(across, down) > 32000) then
    check.fail("a PNG of %.0f by %.0f pixels is too large; lower dpi, or save as .pdf or .svg",
      across, down)
  end
  local bytes, failure = page.render(model, format, size)
  if not bytes then file.fail(path, failure) end
  return file.write(path, function(put) put(bytes) end)
end

return figure
