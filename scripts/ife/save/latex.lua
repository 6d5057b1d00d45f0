-- A report as a LaTeX table that needs no package, and compiles alone or through \input.
local glyphs = require "ife.figure.glyphs"

local SPECIAL = {
  ["\\"] = "\\textbackslash{}", ["~"] = "\\textasciitilde{}", ["^"] = "\\textasciicircum{}",
  ["<"] = "\\textless{}", [">"] = "\\textgreater{}", ["|"] = "\\textbar{}", ["`"] = "\\`{}",
  ['"'] = '\\texttt{"}', ["#"] = "\\#", ["$"] = "\\$", ["%"] = "\\%", ["&"] = "\\&", ["_"] = "\\_",
  ["{"] = "\\{", ["}"] = "\\}", ["−"] = "$-$", ["×"] = "$\\times$", ["′"] = "$'$",
  ["∞"] = "$\\infty$", ["≤"] = "$\\le$", ["≥"] = "$\\ge$", ["≈"] = "$\\approx$", ["ₕ"] = "$_h$",
  ["→"] = "$\\to$", ["†"] = "$^\\dagger$",
}
for letter, name in pairs(glyphs.greek) do SPECIAL[letter] = "$\\" .. name .. "$" end
for digit = 0, 9 do
  SPECIAL[glyphs.superscript(digit)] = "$^" .. digit .. "$"
  SPECIAL[glyphs.subscript(digit)] = "$_" .. digit .. "$"
end

-- pdfLaTeX's default fonts have the accented Latin letters, less these, and a few signs.
local ABSENT, SIGNS = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ", "¡£§©°±µ·¿–—‘’“”…€"

local function is_in_fonts(glyph)
  local code = utf8.codepoint(glyph)
  return code < 0x80 or SIGNS:find(glyph, 1, true)
    or code >= 0xC0 and code < 0x180 and not ABSENT:find(glyph, 1, true)
end

-- Escapes text, and adds to `foreign` the code of each character that pdfLaTeX would stop at.
local function escaped(text, foreign)
  return (glyphs.printable(text):gsub(utf8.charpattern, function(glyph)
    if SPECIAL[glyph] then return SPECIAL[glyph] end
    if not is_in_fonts(glyph) then foreign[#foreign + 1] = utf8.codepoint(glyph) end
  end):gsub("%-%-+", function(dashes) return (dashes:gsub("%-", "-{}")) end))
end

local function put_preamble(put, foreign)
  put("% Compiles alone, or goes into a document through \\input.\n")
  put("\\ifdefined\\section\\else\n  \\documentclass{article}\n")
  for _, code in ipairs(foreign) do
    put(("  \\ifdefined\\DeclareUnicodeCharacter\\DeclareUnicodeCharacter{%04X}{[U+%04X]}\\fi\n")
      :format(code, code))
  end
  put("  \\pagestyle{empty}\\def\\ifeTableEnd{\\end{document}}\\begin{document}\n\\fi\n")
end

local function put_rows(put, rows)
  for _, row in ipairs(rows) do
    put(("    %s \\\\\n"):format(table.concat(row, " & "):gsub("†", "\\rlap{$^\\dagger$}")))
  end
  if rows[1] then put("    \\hline\n") end
end

-- A number with an exponent or a minus sign, set as mathematics. Any other cell gives nil.
local function as_mathematics(cell)
  local digits, exponent, mark = cell:match("^(%-?[%d.]+)e([+-]%d+)(.*)")
  if digits and (mark == "" or mark == "†") then
    return ("$%s{\\times}10^{%d}$%s"):format(digits, tonumber(exponent), mark)
  end
  return cell:find("^%-[%d.]+$") and "$" .. cell .. "$" or nil
end

-- After the \\ that ends a row, LaTeX would read [ or * as an option of it.
local function typeset(report, rows, foreign)
  local result = {}
  for i, row in ipairs(rows) do
    result[i] = {}
    for k, cell in ipairs(row) do
      result[i][k] = not report.headings[k].is_flush_left and as_mathematics(cell)
        or report.is_users_data and escaped(cell, foreign):gsub("^ *[%[*]", "{}%0") or cell
    end
  end
  return result
end

---@param report Report
---@param put fun(text: string)
return function(report, put)
  local foreign, notes, headings = {}, {}, {}
  local title = escaped(report.title, foreign)
  for i, note in ipairs(report.notes) do notes[i] = escaped(note, foreign) end
  local alignments = {}
  for k, heading in ipairs(report.headings) do
    headings[k] = heading.tex or escaped(heading.text, foreign)
    alignments[k] = heading.is_flush_left and "l" or "r"
  end
  local rows = typeset(report, report.rows, foreign)
  put_preamble(put, foreign)
  put("\\begin{table}[htbp]\n  \\centering\n")
  if title ~= "" or not report.is_users_data then put(("  \\caption{%s}\n"):format(title)) end
  put("  \\smallskip\\small\n")
  put(("  \\makebox[\\linewidth]{\\begin{tabular}{%s}\n    \\hline\n")
    :format(table.concat(alignments)))
  headings[1] = "\\rule[-1.2ex]{0pt}{3.8ex}" .. headings[1]
  put_rows(put, { headings })
  put_rows(put, rows)
  put_rows(put, typeset(report, report.footer, foreign))
  put("  \\end{tabular}}\n")
  for _, note in ipairs(notes) do
    put(("  \\par\\smallskip{\\footnotesize %s\\par}\n"):format(note))
  end
  put("\\end{table}\n% Every digit, as CSV:\n" .. report.exact:gsub("[^\n]+", "%% %0"))
  put("\\csname ifeTableEnd\\endcsname\n")
end
