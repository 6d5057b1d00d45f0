-- Turns a series into what is drawn: placed in a box, clipped to it, and thinned to the detail
-- that the device can show. Results are flat lists x1, y1, x2, y2, ..., with y downwards.
local path = {}

---@class Box
---@field left number
---@field top number
---@field width number
---@field height number
---@field x Axis
---@field y Axis
---@field z Axis? of the colour bar

-- A point on the frame stays in, whatever the rounding.
local LOW, HIGH = -1e-9, 1 + 1e-9
local FAR = 1e9

--- Where a value falls across the box, or nil if it is outside.
---@param box Box
---@param x number
---@return number?
function path.across(box, x)
  local share = box.x.share(x)
  if share >= LOW and share <= HIGH then return box.left + share * box.width end
end

--- Where a value falls down the box, or nil if it is outside.
---@param box Box
---@param y number
---@return number?
function path.down(box, y)
  local share = box.y.share(y)
  if share >= LOW and share <= HIGH then return box.top + (1 - share) * box.height end
end

-- Narrows [enter, leave] to where start + t (finish - start) lies in the unit interval.
local function narrow(start, finish, enter, leave)
  if start == finish then
    if start < LOW or start > HIGH then return 1, 0 end
    return enter, leave
  end
  local a, b = (LOW - start) / (finish - start), (HIGH - start) / (finish - start)
  return math.max(enter, math.min(a, b)), math.min(leave, math.max(a, b))
end

-- Collects polylines. Of each run of points within one column `grain` wide it keeps the first, the
-- extremes and the last, which cover the same ink as the whole run.
local function thinner(box, grain)
  local lines, line = {}, nil
  local column, first_x, first_y, last_x, last_y, least, most, falling, count

  local function put(x, y)
    line[#line + 1], line[#line + 2] = x, y
  end
  local function end_run()
    put(first_x, first_y)
    if least < math.min(first_y, last_y) or most > math.max(first_y, last_y) then
      put((first_x + last_x) / 2, falling and most or least)
      put((first_x + last_x) / 2, falling and least or most)
    end
    if count > 1 then put(last_x, last_y) end
  end
  local function add(u, v)
    local x, y = box.left + u * box.width, box.top + (1 - v) * box.height
    if x // grain ~= column then
      if column then end_run() else line = {} end
      column, first_x, first_y, least, most, count = x // grain, x, y, y, y, 0
    end
    if y < least then least, falling = y, true end
    if y > most then most, falling = y, false end
    last_x, last_y, count = x, y, count + 1
  end
  local function lift()
    if not column then return end
    end_run()
    if #line == 2 then put(line[1], line[2]) end -- a lone point shows as a dot
    lines[#lines + 1], column = line, nil
  end
  return lines, add, lift
end

local function near(share)
  return share > FAR and FAR or share < -FAR and -FAR or share
end

--- The visible polylines of a series. A point that is not finite, or not on the scale, is a gap.
---@param series Series
---@param box Box
---@param grain number the finest detail to keep
---@return number[][]
function path.lines(series, box, grain)
  local lines, add, lift = thinner(box, grain)
  local xs, ys, across, up = series.x, series.y, box.x.share, box.y.share
  local u0, v0, was_inside
  for i = 1, #xs do
    local u, v = near(across(xs[i])), near(up(ys[i]))
    local inside = u >= LOW and u <= HIGH and v >= LOW and v <= HIGH
    if u ~= u or v ~= v or xs[i] - xs[i] ~= ys[i] - ys[i] then
      lift()
      u = nil
    elseif u0 and not (inside and was_inside) then
      local enter, leave = narrow(v0, v, narrow(u0, u, 0, 1))
      if enter <= leave then
        add(u0 + enter * (u - u0), v0 + enter * (v - v0))
        add(u0 + leave * (u - u0), v0 + leave * (v - v0))
      end
      if not inside then lift() end
    elseif inside then
      add(u, v)
    end
    u0, v0, was_inside = u, v, inside
  end
  lift()
  return lines
end

--- The visible points of a series, at most one in each square `grain` wide.
---@param series Series
---@param box Box
---@param grain number
---@return number[]
function path.points(series, box, grain)
  local points, taken = {}, {}
  for i = 1, #series.x do
    local x, y = path.across(box, series.x[i]), path.down(box, series.y[i])
    local square = x and y and x // grain * 1e6 + y // grain
    if square and not taken[square] then
      taken[square], points[#points + 1], points[#points + 2] = true, x, y
    end
  end
  return points
end

--- Where the visible ones among increasing positions fall across the box, `grain` or more apart.
---@param positions number[]
---@param box Box
---@param grain number
---@return number[]
function path.marks(positions, box, grain)
  local marks = {}
  for _, position in ipairs(positions) do
    local x = path.across(box, position)
    if x and x - (marks[#marks] or -math.huge) >= grain then marks[#marks + 1] = x end
  end
  return marks
end

--- The visible part of a layer.
---@param layer {from: number, to: number}
---@param box Box
---@return number middle
---@return number width not above zero if the layer is out of view
function path.span(layer, box)
  local from, to = box.x.share(layer.from), box.x.share(layer.to)
  from, to = from > 0 and from or 0, to ~= to and 0 or math.min(to, 1)
  return box.left + (from + to) / 2 * box.width, (to - from) * box.width
end

return path
