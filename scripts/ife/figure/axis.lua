-- An axis: its range, its round ticks, and where a value falls on it.
local glyphs = require "ife.figure.glyphs"

local axis = {}

---@class Axis
---@field share fun(value: number): number 0 at the low end, 1 at the high; NaN if not on the scale
---@field ticks {at: number, label: string}[]
---@field minor number[] ticks without labels
---@field name string what it shows
---@field factor string? the ticks' common factor and offset, which follows the name

local LARGEST, SMALLEST = 1.7e308, 1e-300
-- Data that vary by less than this fraction of their size show only their round-off.
local FLAT = 1e-11

local function minus(text)
  return (text:gsub("^%-", "−"))
end

local function power_of_ten(exponent)
  return "10" .. glyphs.superscript(exponent)
end

local function decade(value)
  return math.floor(math.log(value, 10) + 1e-9)
end

-- The least of 1, 2 and 5 times a power of ten that is no less than `least`, and that power.
local function round_step(least)
  local exponent = decade(least)
  for _, digit in ipairs { 1, 2, 5 } do
    local step = digit * 10.0 ^ exponent
    if step >= least * (1 - 1e-9) then return step, exponent end
  end
  return 10.0 ^ (exponent + 1), exponent + 1
end

-- The multiples of `step` in the range, counted from `origin`.
local function multiples(step, low, high, origin)
  local values = {}
  for i = math.ceil((low - origin) / step - 1e-6), math.floor((high - origin) / step + 1e-6) do
    values[#values + 1] = i * step
  end
  return values
end

-- Returns the ticks, and what must be said of them: a common factor, an offset, or "".
local function linear_ticks(low, high, count, whole)
  local span = math.min(high - low, LARGEST)
  local step, exponent = round_step(math.max(span / count, whole and 1 or SMALLEST / 100))
  local origin, said = 0, {}
  if math.abs(low) > 1e5 * step then
    local unit = 10.0 ^ (decade(span) + 1)
    origin = tonumber(("%.15g"):format(math.floor(low / unit + 0.5) * unit))
  end
  local factor = decade(math.max(math.abs(low - origin), math.abs(high - origin), step))
  if factor > -3 and factor < 5 then factor = 0 end
  if factor ~= 0 then said[1] = "×" .. power_of_ten(factor) end
  if origin ~= 0 then
    said[#said + 1] = ("%s %.15g"):format(origin < 0 and "−" or "+", math.abs(origin))
  end
  local ticks, format = {}, "%." .. math.max(0, factor - exponent) .. "f"
  for i, value in ipairs(multiples(step, low, high, origin)) do
    local label = value == 0 and "0" or minus(format:format(value / 10.0 ^ factor))
    ticks[i] = { at = origin + value, label = label }
  end
  return ticks, table.concat(said, " ")
end

-- The values digit × 10^exponent in the range, for every `stride`th exponent.
local function log_ticks(low, high, digits, stride)
  local ticks, plain = {}, low > 1e-3 and high < 1e4
  for exponent = decade(low) // stride * stride, decade(high), stride do
    for _, digit in ipairs(digits) do
      local at = digit * 10.0 ^ exponent
      if at >= low * (1 - 1e-9) and at / (1 + 1e-9) <= high then
        local label = (digit == 1 and "" or digit .. "×") .. power_of_ten(exponent)
        ticks[#ticks + 1] = { at = at, label = plain and ("%g"):format(at) or label }
      end
    end
  end
  return ticks
end

local function round_log_ticks(low, high, count)
  local decades = math.log(high, 10) - math.log(low, 10)
  local stride = math.max(1, math.ceil(decades / count))
  if stride > 4 then stride = math.floor((round_step(stride))) end
  local ticks = log_ticks(low, high, decades * 3 <= count and { 1, 2, 5 } or { 1 }, stride)
  if #ticks < 2 and decades < 2 then ticks = log_ticks(low, high, { 1, 2, 5 }, 1) end
  if #ticks < 2 and decades < 1 then return linear_ticks(low, high, count) end
  return ticks, ""
end

local function minor_log_ticks(low, high)
  local decades = decade(high) - decade(low)
  if decades > 40 then return {} end
  local minor = log_ticks(low, high, decades <= 10 and { 1, 2, 3, 4, 5, 6, 7, 8, 9 } or { 1 }, 1)
  for i, tick in ipairs(minor) do minor[i] = tick.at end
  return minor
end

-- The range of the data, opened up if it is a single value, with a margin at both ends.
local function roomy(low, high, margin, log)
  if log then
    local ratio = high / low < 1 + FLAT and 3 or high ^ margin / low ^ margin
    high = math.max(high * ratio, SMALLEST)
    return math.max(low / ratio, 5e-324), math.min(high, LARGEST)
  end
  local size, room = math.max(math.abs(low), math.abs(high)), high * margin - low * margin
  if size < SMALLEST then return -1, 1 end
  if high - low <= (margin > 0 and FLAT or 1e-15) * size then room = size / 10 end
  return math.max(low - room, -LARGEST), math.min(high + room, LARGEST)
end

local function share_of(low, high, log)
  if log then
    local start, span = math.log(low), math.log(high) - math.log(low)
    return function(value) return value > 0 and (math.log(value) - start) / span or 0 / 0 end
  end
  local start, span = low / 2, high / 2 - low / 2 -- halved, so that the span cannot overflow
  return function(value) return (value / 2 - start) / span end
end

--- An axis for a scale, with at most about `count` steps between ticks.
---@param scale Scale
---@param count number
---@return Axis
function axis.new(scale, count)
  local low, high = roomy(scale.low, scale.high, scale.margin, scale.log)
  local ticks, said = {}, ""
  count = math.max(count, 3)
  if scale.ticks then
    for _, at in ipairs(scale.ticks) do
      if at >= low and at <= high then ticks[#ticks + 1] = { at = at, label = tostring(at) } end
    end
  elseif scale.log then
    ticks, said = round_log_ticks(low, high, count)
  else
    ticks, said = linear_ticks(low, high, count, scale.whole)
  end
  local name, share = scale.label or "", share_of(low, high, scale.log)
  if scale.is_reversed then
    share = share_of(high, low, scale.log)
    table.sort(ticks, function(a, b) return a.at > b.at end)
  end
  local factor = name == "" and said or ("(%s)"):format(said)
  return {
    share = share,
    ticks = ticks,
    minor = scale.log and not scale.ticks and minor_log_ticks(low, high) or {},
    name = name,
    factor = said ~= "" and factor or nil,
  }
end

return axis
