-- Numbers as text that reads back exactly.
local check = require "ife.base.check"

-- Finding the shortest text takes three times as long, and nobody reads a longer table by eye.
local MOST_ROWS_SHORTENED = 20000

-- JSON has no word for infinity, but these overflow to it.
local INFINITIES = { [math.huge] = "1e999", [-math.huge] = "-1e999" }

local function in_full(x)
  return (math.type(x) == "integer" and "%d" or "%.17g"):format(x)
end

--- The way to write a sheet's numbers.
---@param sheet Sheet
---@param missing string for what is no finite number
---@return fun(value: any): string
---@return boolean is_in_full whether it gives 17 digits, which ife.rows writes faster
return function(sheet, missing)
  local is_in_full = #sheet.columns[1].values > MOST_ROWS_SHORTENED
  local digits = is_in_full and in_full or check.digits
  return function(value)
    if check.is_finite(value) then return digits(value) end
    return sheet.is_users_data and INFINITIES[value] or missing
  end, is_in_full
end
