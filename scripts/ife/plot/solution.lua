-- Plots of solutions, their fluxes and their errors.
local check = require "ife.check"
local fields = require "ife.fields"
local figure = require "ife.figure"
local panel = require "ife.figure.panel"
local sample = require "ife.figure.sample"
local solution = require "ife.solution"

local plot = {}

local KINDS = {
  value = { quantity = "value", label = "u" },
  flux = { quantity = "flux", label = "flux βu′" },
  error = { quantity = "value", label = "uₕ − u", set = "lobatto", points = "Lobatto points" },
  flux_error = { quantity = "flux", label = "βuₕ′ − βu′", set = "gauss", points = "Gauss points" },
}

local COLUMNS, LOG_PARTS = 1536, 48
local MOST_MARKED, MOST_LISTED = 600, 4e6 -- points in view, and in the whole mesh
local MOST_NODES = 100

local function append(list, more)
  return table.move(more, 1, #more, #list + 1, list)
end

-- On a log axis an error is shown by its size.
local function on_scale(values, kind, scale)
  for i = 1, kind.set and scale.log and #values or 0 do values[i] = math.abs(values[i]) end
  return values
end

--- The part of an interval that a panel shows; from >= to if there is none.
---@param view Panel
---@param domain number[]
---@return number from
---@return number to
function plot.visible(view, domain)
  local from = math.max(domain[1], view.x.low or -math.huge)
  local to = math.min(domain[2], view.x.high or math.huge)
  return view.x.log and from <= 0 and to * 1e-6 or from, to
end

--- The curve of a solution, for a panel.
---@param view Panel
---@param u table a solution
---@param what any as the user gave it
---@return Series
function plot.curve(view, u, what)
  local kind, about = KINDS[check.choice("what", what, fields.choices.plot)], solution.describe(u)
  if kind.set and not about.has_exact then
    check.fail('a plot of "%s" needs the true solution; give the problem an `exact`', what)
  end
  local series, from, to = { x = {}, y = {} }, plot.visible(view, about.domain)
  local parts = view.x.log and LOG_PARTS or 1 -- an outline's columns are evenly spaced
  local ends = from < to and sample.positions(from, to, parts, view.x.log) or {}
  for i = 1, #ends - 1 do
    if ends[i] < ends[i + 1] then
      local xs, ys = solution.outline(u, kind.quantity, kind.set ~= nil, COLUMNS // parts, ends[i],
        ends[i + 1])
      append(series.x, xs)
      append(series.y, on_scale(ys, kind, view.y))
    end
  end
  return series
end

--- Marks a solution's interfaces and named layers in a panel, and labels its axes.
---@param view Panel
---@param u table a solution
---@param what string?
function plot.furnish(view, u, what)
  local about, kind = solution.describe(u), KINDS[what]
  local interfaces, domain = about.interfaces, about.domain
  view.interfaces, view.layers = view.interfaces or append({}, interfaces), {}
  for i = 1, #interfaces + 1 do
    local name = about.layer_names[i]
    view.layers[#view.layers + 1] = name
      and { name = name, from = interfaces[i - 1] or domain[1], to = interfaces[i] or domain[2] }
  end
  view.x.label = view.x.label or "x"
  if not kind then return end
  view.y.label = view.y.label or (kind.set and view.y.log and "|%s|" or "%s"):format(kind.label)
  view.zero = kind.set ~= nil
end

--- A few words that tell one solution's curve from another.
---@param u table a solution
---@param what string?
---@return string
function plot.name(u, what)
  local name = ("%s, n = %d, degree %d"):format(u.method, u.n, u.degree)
  return what and what ~= "value" and ("%s: %s"):format(what:gsub("_", " "), name) or name
end

--- The points at which an error is an order smaller. If they are too many, the panel says so.
---@param view Panel
---@param u table a solution
---@param what string
---@return Series?
function plot.points(view, u, what)
  local kind, xs = KINDS[what], {}
  if not kind.set then return nil end
  local from, to = plot.visible(view, solution.describe(u).domain)
  local can_zoom = u.n * u.degree <= MOST_LISTED
  local listed = can_zoom and (view.x.low or u.n <= MOST_MARKED)
  for _, x in ipairs(listed and u:points(kind.set) or {}) do
    if x >= from and x <= to then xs[#xs + 1] = x end
  end
  if not listed or #xs > MOST_MARKED then
    view.note = ("Too many %s to mark%s."):format(kind.points,
      can_zoom and "; zoom in with xlim = {a, b}" or "")
    return nil
  end
  view.x.margin = view.x.margin or 0
  local errors = on_scale(solution.errors_at(u, kind.quantity, xs), kind, view.y)
  return { x = xs, y = errors, style = "points", label = kind.points }
end

--- u:plot(what, options); `what` may be left out.
---@param u table a solution
---@param what? "value"|"flux"|"error"|"flux_error"
---@param options? table
---@return Figure
function plot.one(u, what, options)
  if options == nil and check.is_plain(what) then what, options = nil, what end
  if what == nil then what = "value" end
  local view = panel.new(check.options("plot", options, fields.options.view))
  view.series[1] = plot.curve(view, u, what)
  view.title = view.title or plot.name(u)
  plot.furnish(view, u, what)
  view.series[2] = plot.points(view, u, what)
  view.nodes = KINDS[what].set and u.n <= MOST_NODES and u:points("node") or nil
  return figure.new { view }
end

--- Several solutions of one problem in one panel, such as modes or the states at several times.
---@param solutions table[]
---@param labels string[]
---@param what? "value"|"flux"|"error"|"flux_error"
---@param options? table
---@return Figure
function plot.many(solutions, labels, what, options)
  if options == nil and check.is_plain(what) then what, options = nil, what end
  if what == nil then what = "value" end
  local view = panel.new(check.options("plot", options, fields.options.view))
  for i, u in ipairs(solutions) do
    view.series[i] = plot.curve(view, u, what)
    view.series[i].label = labels[i]
  end
  plot.furnish(view, solutions[1], what)
  return figure.new { view }
end

return plot
