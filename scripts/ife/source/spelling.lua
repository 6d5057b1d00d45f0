-- Spells Greek letters and typographic signs in code as Lua wants them.
local lexer = require "ife.source.lexer"

local spelling = {}

local PLAIN = {
  ["ς"] = "sigma", ["ϵ"] = "epsilon", ["ϑ"] = "theta", ["ϕ"] = "phi", ["ϱ"] = "rho",
  ["ϰ"] = "kappa", ["\u{B5}"] = "mu", ["\u{2206}"] = "Delta", ["\u{2126}"] = "Omega",
  ["−"] = "-", ["–"] = "-", ["\u{2010}"] = "-", ["\u{2011}"] = "-", ["\u{2012}"] = "-",
  ["×"] = "*", ["·"] = "*", ["⋅"] = "*", ["∗"] = "*", ["÷"] = "/",
  ["≤"] = "<=", ["≥"] = ">=", ["≠"] = "~=", ["…"] = "...",
  ["\u{A0}"] = " ", ["\u{202F}"] = " ", ["\u{3000}"] = " ",
  ["\u{AD}"] = "", ["\u{2060}"] = "", ["\u{FEFF}"] = "",
}

--- The Greek letters, by their names in TeX.
---@type table<string, string>
spelling.LETTERS = {}

-- In Unicode's order. The second "sigma" stands where final sigma is, which has no capital.
local ALPHABET = [[alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron
  pi rho sigma sigma tau upsilon phi chi psi omega]]
local small, capital = utf8.codepoint("α"), utf8.codepoint("Α")
for name in ALPHABET:gmatch("%a+") do
  for code, word in pairs { [small] = name, [capital] = name:gsub("^.", string.upper) } do
    PLAIN[utf8.char(code)], spelling.LETTERS[word] = word, utf8.char(code)
  end
  small, capital = small + 1, capital + 1
end
for digit = 0, 9 do PLAIN[utf8.char(0x2080 + digit)] = tostring(digit) end -- subscripts
for code = 0x2000, 0x200A do PLAIN[utf8.char(code)] = " " end -- spaces of set widths
for code = 0x200B, 0x200F do PLAIN[utf8.char(code)] = "" end -- and marks of none

-- These have no safe reading.
local ADVICE = {
  ["—"] = 'it is an em dash; write "-" for minus or "--" for a comment',
  ["²"] = "write ^2", ["³"] = "write ^3", ["√"] = "write sqrt(...)", ["∞"] = "write huge",
  ["′"] = "write u:derivative(x) for a derivative", ["°"] = "write rad(...) for degrees",
  ["½"] = "write 1/2",
}

local function refusal(character)
  if not utf8.len(character) then
    return ("byte 0x%02X is not UTF-8 text"):format(character:byte())
  end
  return ("'%s' (U+%04X) cannot be part of code; %s"):format(character, utf8.codepoint(character),
    ADVICE[character] or "names are made of ASCII and Greek letters, digits and _")
end

local function respell_string(token)
  if token.text:byte() < 128 then
    local straight = token.open and token.text:match("^[\"']")
    local curly = straight and token.body:match("\xE2\x80[\x99\x9D]")
    if not curly then return token.text end
    return nil, ("the curly quote %s does not close %s; write %s"):format(curly, straight, straight)
  end
  local quote = token.text:find("^\xE2\x80[\x98-\x9A]") and "'" or '"'
  return quote .. token.body .. (token.open and "" or quote)
end

local function respell_token(token)
  if token.kind == "string" then return respell_string(token) end
  if token.kind ~= "foreign" then return token.text end
  if PLAIN[token.text] then return PLAIN[token.text] end
  return nil, refusal(token.text)
end

--- Plain Lua for UTF-8 text. Comments and what is inside strings stay as they are.
---@param text string
---@return string? code
---@return string? problem
---@return integer? line of the problem
function spelling.respell(text)
  local parts = {}
  for _, token in ipairs(lexer.tokens(text)) do
    local part, problem = respell_token(token)
    if not part then
      local _, breaks = text:sub(1, token.first):gsub("\n", "")
      return nil, problem, breaks + 1
    end
    -- Two minus signs must not run together into a comment.
    if parts[#parts] == "-" and part:find("^%-") then part = " " .. part end
    if part ~= "" then parts[#parts + 1] = part end
  end
  return table.concat(parts)
end

return spelling
