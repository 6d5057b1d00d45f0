-- The figure model: a panel is one pair of axes and all that is drawn in it, for any device.
local axis = require "ife.figure.axis"
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local glyphs = require "ife.figure.glyphs"
local map = require "ife.figure.map"

local panel = {}

---@class Series
---@field x number[]
---@field y number[] NaN leaves a gap
---@field label string? its entry in the legend
---@field style "line"|"dashed"|"dotted"|"points"|"both"|"guide"|nil a guide is a thin grey line
---@field colour integer? a place in the palette, 0 for grey; by default the series' own place
---@field shade number? its place from 0 to 1 among curves in order, which sets its colour instead
---@field shape integer|"x"|"+"|"*"|nil of its marker, 0 for a ring; by default the next unused
---@field tag string? written beside its last point
---@field has_pole boolean? its extremes should not set the scale

---@class Scale
---@field label string?
---@field log boolean?
---@field low number? by default from the data
---@field high number?
---@field margin number? room at each end, relative to the range
---@field ticks number[]? instead of round ones
---@field whole boolean? ticks only at whole numbers
---@field is_reversed boolean? it runs from high to low

---@class Panel
---@field title string?
---@field x Scale
---@field y Scale
---@field z Scale of the colours of a map
---@field series Series[]
---@field map Map? fills the frame, instead of series
---@field interfaces number[]? increasing
---@field fronts Series[]? the paths of interfaces that move, on a map
---@field layers {name: string, from: number, to: number}[]?
---@field nodes number[]? the mesh, drawn faintly
---@field zero boolean? whether to draw the line y = 0
---@field is_settled boolean? a panel is settled again when it joins another figure
---@field note string? a remark under the legend

local NOTHING = "Nothing to draw: no point is finite and within the axes."
local COLOUR_MARGIN = 1e-3 -- keeps the tick at a round value that the data only just miss

local function check_limits(field, limits, log)
  if limits == nil then return end
  if check.list(field, limits, "two numbers, {low, high}") ~= 2 then
    check.fail("%s is %s; it must be two numbers, {low, high}", field, check.show(limits))
  end
  local number = log and check.positive or check.number
  local where = log and " of a log axis" or ""
  local low = number(field .. "[1]" .. where, limits[1]) + 0.0
  local high = number(field .. "[2]" .. where, limits[2]) + 0.0
  if low >= high then
    check.fail("%s is {%s, %s}; the lower limit must come first, and the two must differ", field,
      check.show(limits[1]), check.show(limits[2]))
  end
  return low, high
end

--- An empty panel, as the options that all plots share describe it.
---@param options table with known field names
---@param log string? the axes that are logarithmic unless the options say otherwise
---@return Panel
function panel.new(options, log)
  if options.log ~= nil then log = check.choice("log", options.log, fields.choices.log) end
  local new = { title = glyphs.check("title", options.title), series = {} }
  for _, name in ipairs { "x", "y", "z" } do
    local scale = { label = glyphs.check(name .. "label", options[name .. "label"]) }
    scale.log = log and log:find(name) ~= nil
    scale.low, scale.high = check_limits(name .. "lim", options[name .. "lim"], scale.log)
    scale.margin = scale.low and 0
    new[name] = scale
  end
  return new
end

--- Whether a value has a place on a scale, within its limits if it has any yet.
---@param scale Scale
---@param value number
---@return boolean
function panel.shows(scale, value)
  return value - value == 0 and (value > 0 or not scale.log)
    and (not scale.low or value >= scale.low and value <= scale.high)
end
local shows = panel.shows

-- The least and greatest of a series' values on one axis. A gap still takes room across.
local function extent(self, series, name)
  local low, high, kept = math.huge, -math.huge, name == "y" and series.has_pole and {}
  for i, value in ipairs(series[name]) do
    if shows(self.x, series.x[i]) and (name == "x" or shows(self.y, series.y[i])) then
      if value < low then low = value end
      if value > high then high = value end
      if kept then kept[#kept + 1] = value end
    end
  end
  if not kept or #kept < 100 then return low, high end
  table.sort(kept)
  return kept[#kept // 50], kept[#kept + 1 - #kept // 50]
end

local function fit(self, name, margin)
  local scale, low, high = self[name], math.huge, -math.huge
  if scale.low then return end
  for _, series in ipairs(self.series) do
    local least, most = extent(self, series, name)
    low, high = math.min(low, least), math.max(high, most)
  end
  for _, position in ipairs(self.map and self.map[name] or {}) do
    if shows(scale, position) then low, high = math.min(low, position), math.max(high, position) end
  end
  if low > high then
    low, high = scale.log and 1 or 0, scale.log and 10 or 1
    self.note = self.note or NOTHING
  end
  if name == "y" and self.zero and not scale.log then
    low, high = math.min(low, 0), math.max(high, 0)
  end
  scale.low, scale.high, scale.margin = low + 0.0, high + 0.0, scale.margin or margin
end

local function fit_colours(self)
  local scale = self.z
  local low, high = map.extremes(self.map, axis.new(self.x, 3), axis.new(self.y, 3))
  if low > high then
    low, high, self.note = scale.log and 0.1 or 0, 1, NOTHING
  elseif scale.low then
    local share = axis.new(scale, 3).share
    if share(low) < -COLOUR_MARGIN or share(high) > 1 + COLOUR_MARGIN then
      local remark = "Colours are clipped to the bar's range."
      self.note = self.note and self.note .. " " .. remark or remark
    end
  end
  if scale.low then return end
  scale.low, scale.high, scale.margin = low + 0.0, high + 0.0, COLOUR_MARGIN
end

--- Whether a series has a line, and whether it has markers.
---@param series Series
---@return boolean line
---@return boolean markers
function panel.parts(series)
  local has_markers = series.style == "points" or series.style == "both" or series.shape ~= nil
  return series.style ~= "points", has_markers
end

--- Whether an interface is in view in a settled panel.
---@param self Panel
---@return boolean
function panel.shows_interface(self)
  for _, at in ipairs(self.interfaces) do
    if shows(self.x, at) then return true end
  end
  return self.fronts[1] ~= nil
end

--- Fills in whatever was left open: limits, colours and markers.
---@param self Panel
---@return Panel self
function panel.settle(self)
  local shapes, taken = 0, {}
  for _, series in ipairs(self.series) do
    if series.shape then taken[series.shape] = true end
  end
  for i, series in ipairs(self.series) do
    series.colour = series.colour or series.style == "guide" and 0 or i
    if select(2, panel.parts(series)) and not series.shape then
      repeat shapes = shapes + 1 until not taken[shapes]
      series.shape, taken[shapes] = shapes, true
    end
  end
  for _, list in ipairs { "interfaces", "fronts", "layers", "nodes" } do
    self[list] = self[list] or {}
  end
  fit(self, "x", next(taken) and 0.04 or 0)
  fit(self, "y", self.map and 0 or 0.06)
  if self.map and not self.is_settled then fit_colours(self) end
  self.is_settled = true
  return self
end

return panel
