-- The plot of a study: errors against the mesh, with reference slopes, or against the degree.
local check = require "ife.base.check"
local fields = require "ife.base.fields"
local figure = require "ife.figure"
local glyphs = require "ife.figure.glyphs"
local norms = require "ife.figure.norms"
local panel = require "ife.figure.panel"

local GUIDE_DROP = 2.2 -- a guide runs this many times below its curve
local MOST_TICKS = 8

local function sorted_rows(study)
  local rows = table.move(study.rows, 1, #study.rows, 1, {})
  table.sort(rows, function(a, b) return a[study.varies] < b[study.varies] end)
  return rows
end

-- One norm's curve. Its entries at round-off go to `floor` instead.
local function curve(study, rows, norm, floor)
  local rate = study.rates[norm]
  local series = { x = {}, y = {}, h = {}, style = "both",
    label = norms[norm].text .. (rate and (", rate %.2f"):format(rate) or "") }
  for _, row in ipairs(rows) do
    local into = row.floor[norm] and floor or series
    into.x[#into.x + 1], into.y[#into.y + 1] = row[study.varies], row[norm]
    if into == series then series.h[#series.h + 1] = row.h end
  end
  return series
end

-- A multiple of h^order that keeps just below the finer half of a curve.
local function guide(series, order)
  local first, last = (#series.x + 1) // 2, #series.x
  local function rise(i) return (series.h[i] / series.h[last]) ^ order end
  local level = math.huge
  for i = first, last do level = math.min(level, series.y[i] / rise(i) / GUIDE_DROP) end
  local line = { x = table.move(series.x, first, last, 1, {}), y = {}, style = "guide",
    tag = "h" .. (order == 1 and "" or glyphs.superscript(order)) }
  for i = first, last do line.y[#line.y + 1] = level * rise(i) end
  return line
end

-- One guide for each order that the theory predicts, or else that the fit comes nearest to. It
-- goes under the lowest curve of that order.
local function guides(study, curves)
  local lowest, orders = {}, {}
  for i, norm in ipairs(study.norms) do
    local rate = study.predicted[norm] or study.rates[norm]
    local order, series = check.is_finite(rate) and math.floor(rate + 0.5), curves[i]
    if order and order > 0 and series.x[2] then
      local rival = lowest[order]
      if not rival then orders[#orders + 1] = order end
      if not rival or series.y[#series.y] < rival.y[#rival.y] then lowest[order] = series end
    end
  end
  for i, order in ipairs(orders) do orders[i] = guide(lowest[order], order) end
  return orders
end

local function scale_by_mesh(scale, rows)
  local ticks = {}
  for i, row in ipairs(rows) do ticks[i] = row.n end
  scale.label = scale.label or "elements n"
  scale.ticks = scale.log and #ticks <= MOST_TICKS and ticks[#ticks] < 1e4 and ticks or nil
  scale.margin = scale.margin or 0.07 -- room for the guides' tags
end

--- s:plot(options)
---@param study table
---@param options? table
---@return Figure
return function(study, options)
  local by_mesh = study.varies == "n"
  options = check.options("plot", options, fields.options.view)
  local view = panel.new(options, by_mesh and "xy" or "y")
  local rows, curves = sorted_rows(study), {}
  local floor = { x = {}, y = {}, style = "points", colour = 0, shape = 0, label = "at round-off" }
  for i, norm in ipairs(study.norms) do
    curves[i] = curve(study, rows, norm, floor)
    curves[i].colour = i
  end
  if by_mesh and view.x.log and view.y.log then view.series = guides(study, curves) end
  curves[#curves + 1] = floor.x[1] and floor
  table.move(curves, 1, #curves, #view.series + 1, view.series)
  if by_mesh then scale_by_mesh(view.x, rows) end
  view.title = view.title or study.title
  view.x.label, view.x.whole = view.x.label or "degree", true
  view.y.label = view.y.label or "error"
  return figure.new { view }
end
