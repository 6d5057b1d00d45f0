-- Recognises units, so that a row of them under the header is not mistaken for bad data.
local units = {}

local LONGEST = 40 -- bytes

local SYMBOLS = {}
for symbol in ([[m g s A K mol cd Hz N Pa J W C V F S T H L l M Ω ohm Wh eV bar atm psi Sv Gy Bq lx
  rad deg degC degF min h hr d a y yr sec day days hour hours year years in ft lb lbm Btu BTU cal t
  ppm ppb pct rpm dB mK mmHg mph UTC yyyy YYYY MM dd DD hh HH ss unit units Unit Units
]]):gmatch("%S+") do
  SYMBOLS[symbol] = true
end

local function is_symbol(word)
  if SYMBOLS[word] then return true end
  return word:find("^[pnumcdhkMG]") and SYMBOLS[word:sub(2)]
end

-- Symbols may be run together, as in kgK.
local function is_product(word)
  for split = 1, #word - 1 do
    if is_symbol(word:sub(1, split)) and word:sub(split + 1) == "K" then return true end
  end
  return is_symbol(word)
end

--- The unit that a cell holds, without brackets, or nil if it holds something else.
---@param text string
---@return string? unit "" for none
function units.read(text)
  if #text > LONGEST then return nil end
  local unit = text:match("^%[(.*)%]$") or text:find("^%b()$") and text:sub(2, -2)
  if (unit or text) == "-" then return "" end
  if unit then return unit end
  if text:find("^[^A-Za-z]*%d") and not text:find("^1/[A-Za-z]") then return nil end
  if text:find("^%p+$") and text ~= "%" then return nil end
  for word in text:gmatch("[A-Za-z]+") do
    if not is_product(word) then return nil end
  end
  return text
end

return units
