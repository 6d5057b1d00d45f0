-- The help for the options that every plot takes.
local view_options = {}

local VIEW = {
  { "title", "a short description", "the text above the plot. Titles and labels may use Unicode "
    .. 'but not TeX, and `""` removes one' },
  { "xlabel", "what the axis shows", "the text along the x axis" },
  { "ylabel", "what the axis shows", "the text along the y axis" },
  { "xlim", "all of the data", "the range `{from, to}` of x to show" },
  { "ylim", "all of the data", "the range of y to show" },
  { "log", '`"none"`, except for a study', 'the logarithmic axes: `"x"`, `"y"`, `"xy"` or '
    .. '`"none"`. On such an axis, errors are drawn as magnitudes, and other values that are not '
    .. "positive leave gaps" },
}

--- These options, after those of one kind of plot.
---@param options table[]
---@return table[] options
function view_options.after(options)
  return table.move(VIEW, 1, #VIEW, #options + 1, options)
end

return view_options
