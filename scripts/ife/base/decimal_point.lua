-- Keeps the decimal point in the numbers that ife writes, whatever os.setlocale is given.
-- ife formats numbers as ("%g"):format(x). While the locale has another mark, that method is looked
-- up here, and ife's own code is handed one that runs in the C locale. Users get Lua's own.
local OUR_CHUNKS = "=[ife]"

local format, setlocale, strings = string.format, os.setlocale, getmetatable("")
local usual_index = strings.__index

local Restorer = { __close = function(saved) setlocale(saved.locale, "numeric") end }

local function format_with_point(...)
  local _ <close> = setmetatable({ locale = setlocale(nil, "numeric") }, Restorer)
  setlocale("C", "numeric")
  return format(...)
end

local function index_by_caller(text, key)
  if key == "format" and debug.getinfo(2, "S").source:sub(1, #OUR_CHUNKS) == OUR_CHUNKS then
    return format_with_point
  end
  if type(usual_index) == "function" then return usual_index(text, key) end
  return usual_index[key]
end

local function follow_locale()
  if strings.__index ~= index_by_caller then usual_index = strings.__index end
  strings.__index = format("%.1f", 1 / 2) == "0.5" and usual_index or index_by_caller
end

function os.setlocale(...) -- luacheck: ignore 122
  local worked, name = pcall(setlocale, ...)
  if not worked then error((name:gsub("'%?'", "'setlocale'")), 2) end
  follow_locale()
  return name
end

follow_locale()
