-- The plot of a system's result: a panel for each unknown, since each has its own scale.
local figure = require "ife.figure"

--- r:plot(what, options), which are those of a solution's plot or a history's.
---@param state table the result's
---@param what any
---@param options any
---@return Figure
return function(state, what, options)
  local panels = {}
  for j, name in ipairs(state.names) do
    panels[j] = figure.model(state.by_name[name]:plot(what, options)).panels[1]
  end
  local title = panels[1].title
  for _, panel in ipairs(panels) do panel.title = nil end -- an axis has the unknown's name
  return figure.new(panels, title)
end
