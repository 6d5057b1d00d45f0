-- What problems, results, bases and studies look like when they are printed.
local coefficient = require "ife.problem.coefficient"
local fault = require "ife.messages.failures"
local unsteady = require "ife.problem.time_dependence"

local summary = {}

local MOST_ROWS, LONGEST_CELL = 12, 36

local function number(x) return ("%.6g"):format(x) end

local function width(text) return utf8.len(text) or #text end

-- Rows of cells as aligned lines. A row that is a string stands as it is.
local function aligned(rows, flush_right)
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for k, cell in ipairs(type(row) == "table" and row or {}) do
      widths[k] = math.max(widths[k] or 0, width(cell))
    end
  end
  for i, row in ipairs(rows) do
    local cells = {}
    for k, cell in ipairs(type(row) == "table" and row or {}) do
      local gap = (" "):rep(widths[k] - width(cell))
      cells[k] = flush_right and gap .. cell or cell .. gap
    end
    lines[i] = ("  " .. (type(row) == "table" and table.concat(cells, "  ") or row)):gsub(" +$", "")
  end
  return lines
end

local function append(lines, more) return table.move(more, 1, #more, #lines + 1, lines) end

local function plural(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

-- The first lines, and then how many more there are.
local function abridged(lines, format)
  if #lines <= MOST_ROWS then return lines end
  return append(table.move(lines, 1, MOST_ROWS, 1, {}), { format:format(#lines - MOST_ROWS) })
end

local function clipped(text)
  text = text:gsub("%c+", " ")
  if width(text) <= LONGEST_CELL or not utf8.len(text) then return text end
  return text:sub(1, utf8.offset(text, LONGEST_CELL - 2) - 1) .. "..."
end

local function show_entry(entry)
  if type(entry) == "number" then return number(entry) end
  if type(entry) == "userdata" then return "solution" end
  for name, known in pairs(math) do
    if known == entry then return name .. "(x)" end
  end
  return clipped(coefficient.texts[entry] or "function")
end

local function equation(spec)
  local power = spec.curvature == 1 and "x" or "x^2"
  local text = spec.curvature == 0 and "-(beta u')'" or ("-(%s beta u')'/%s"):format(power, power)
  if unsteady.is_meant(spec) then text = "capacity u_t - " .. text:sub(2) end
  return text .. (spec.gamma ~= 0 and " + gamma u'" or "") .. (spec.c ~= 0 and " + c u" or "")
    .. " = f"
end

local function layer_rows(spec)
  local columns, named, count = { "beta" }, next(spec.names) ~= nil, #spec.edges - 1
  for _, field in ipairs { "gamma", "c", "capacity", "f", "exact", "derivative" } do
    local usual = field == "capacity" and 1 or field ~= "f" and field ~= "exact" and 0
    if spec[field] and spec[field] ~= usual then columns[#columns + 1] = field end
  end
  local rows = { { "layer", "from", "to", table.unpack(columns) } }
  for k = 1, count do
    if k < MOST_ROWS - 1 or k == count or count <= MOST_ROWS then
      local row = { named and clipped(spec.names[k] or "") or tostring(k), number(spec.edges[k]),
        number(spec.edges[k + 1]) }
      for _, field in ipairs(columns) do
        row[#row + 1] = show_entry(type(spec[field]) == "table" and spec[field][k] or spec[field])
      end
      rows[#rows + 1] = row
    elseif k == MOST_ROWS - 1 then
      rows[#rows + 1] = ("... %d more"):format(count - k)
    end
  end
  return rows
end

local function interface_lines(spec)
  local lines = {}
  for k = 1, #spec.edges - 2 do
    local parts
    for _, name in ipairs { "partition", "resistance", "jump", "flux_jump" } do
      if spec[name][k] then
        parts = append(parts or {}, { name .. " " .. number(spec[name][k]) })
      end
    end
    lines[#lines + 1] = parts
      and ("  at x = %s: %s"):format(number(spec.edges[k + 1]), table.concat(parts, ", "))
  end
  return abridged(lines, "  ... and %d more with conditions")
end

local function end_line(spec, side)
  local condition = spec[side]
  local value = type(condition.value) == "function" and "a function of t"
    or condition.value and number(condition.value) or spec.exact and "from exact" or "0"
  local form = condition.kind == "convective" and ("h = %s, ambient"):format(number(condition.h))
    or condition.kind == "flux" and "flux" or "u"
  return ("  %s: %s %s"):format(side, form, value == "from exact" and value or "= " .. value)
end

-- What is learnt by reading the functions as they are now.
local function reading_lines(spec)
  local in_time = unsteady.is_meant(spec)
  local worked, model = pcall(require("ife.problem.model").read,
    in_time and unsteady.specification(spec, 1) or spec, "double")
  if not worked then
    return { "  Its functions cannot be read" .. (in_time and ": " or " as a steady problem's: ")
      .. tostring(model):gsub("^.-:%d+: ", "") }
  end
  local lines, derived, facts = {}, {}, model.facts
  derived[1] = not spec.f and facts.has_source and "f" or nil
  derived[#derived + 1] = not spec.derivative and facts.has_derivative and "u'" or nil
  for _, name in ipairs { "jump", "flux_jump" } do
    local jump = facts["derived_" .. name]
    -- The engine reports one interface, however many have such a jump.
    local others = #spec.edges > 3 and " (other interfaces are not listed)" or ""
    derived[#derived + 1] =
      jump and ("%s = %s at x = %s%s"):format(name, number(jump.value), number(jump.x), others)
  end
  lines[1] = derived[1] and "  Derived from exact: " .. table.concat(derived, ", ")
  for i, untraced in ipairs(facts.untraced) do
    if i > MOST_ROWS then return append(lines, { "  ... and more that are not traced" }) end
    lines[#lines + 1] = ("  Not traced, so called directly: %s (%s)"):format(
      fault.name(spec, untraced), untraced.reason)
  end
  return lines
end

---@param spec table a problem's
---@return string
function summary.problem(spec)
  local edges = spec.edges
  local lines = { ("Problem %s on [%s, %s], %s%s"):format(equation(spec), number(edges[1]),
    number(edges[#edges]), plural(#edges - 1, "layer"),
    spec.curvature > 0 and " of a " .. spec.geometry or "") }
  append(lines, aligned(layer_rows(spec)))
  append(lines, interface_lines(spec))
  append(lines, { end_line(spec, "left"), end_line(spec, "right") })
  return table.concat(append(lines, reading_lines(spec)), "\n")
end

-- When the mesh was chosen, the degree varies.
local function heading(title, state, is_chosen)
  local report = state.report
  return ('%s on [%s, %s] by method "%s": %s%s %d, %s%s'):format(title,
    number(state.domain[1]), number(state.domain[2]), state.method, plural(report.n, "element"),
    is_chosen and ", degree ≤" or " of degree", report.degree, plural(report.unknowns, "unknown"),
    state.precision == "quad" and ", quad precision" or "")
end

--- A result: what it is and on which mesh, a table, and how far to trust it.
---@param title string
---@param state table that of a solution on the mesh
---@param rows (string[]|string)[]
---@param estimate number? if the mesh was chosen
---@param warnings any[]
---@return string
function summary.result(title, state, rows, estimate, warnings)
  local lines = append({ heading(title, state, estimate ~= nil) }, aligned(rows))
  lines[#lines + 1] = estimate and ("  Estimated relative error: %.1e"):format(estimate)
  for _, warning in ipairs(warnings) do lines[#lines + 1] = "  Warning: " .. tostring(warning) end
  return table.concat(lines, "\n")
end

-- A function that shows a quantity at a point; as 0 if it is within the error of that.
local function denoised(state, quantity)
  local a, b, size = state.domain[1], state.domain[2], 0
  for k = 0, 15 do
    size = math.max(size, math.abs(state.native:at(quantity, a + (b - a) * k / 16)))
  end
  local noise = size * math.min(math.max(state.report.estimate or 0, 1e-15), 1e-9)
  return function(x, side)
    local value = state.native:at(quantity, x, side == "-")
    return number(math.abs(value) < noise and 0 or value)
  end
end

---@param u ife.Solution
---@param state table its hidden state
---@return string
function summary.solution(u, state)
  local a, b = state.domain[1], state.domain[2]
  local rows, edges = { { "x", "u", "flux" } }, state.spec.edges
  local value, flux = denoised(state, "value"), denoised(state, "flux")
  local function add(label, x, side) rows[#rows + 1] = { label, value(x, side), flux(x, side) } end
  add(number(a), a)
  local function add_interface(x)
    add(number(x) .. "-", x, "-")
    add(number(x) .. "+", x, "+")
    local left, right = rows[#rows - 1], rows[#rows]
    if left[2] == right[2] and left[3] == right[3] then left[1], rows[#rows] = number(x), nil end
  end
  local count = #edges - 2
  local first = count <= MOST_ROWS and count or MOST_ROWS - 2
  for k = 1, first do add_interface(edges[k + 1]) end
  if first < count then
    rows[#rows + 1] = ("... %d more interfaces; u(x) and u:flux(x) give their values")
      :format(count - first - 1)
    add_interface(edges[count + 1])
  end
  add(number(b), b)
  local warnings = type(u.warnings) == "table" and u.warnings or {}
  return summary.result(state.title, state, rows, state.report.estimate, warnings)
end

local function listed(values)
  local texts = {}
  for i = 1, math.min(#values, MOST_ROWS) do texts[i] = number(values[i]) end
  return table.concat(texts, ", ")
    .. (#values > MOST_ROWS and (", ... (%d in all)"):format(#values) or "")
end

---@param about table a basis' description, from the engine
---@return string
function summary.basis(about)
  local lines = { ("Legendre and Lobatto families of degree %d on [-1, 1]"):format(about.degree) }
  local rows =
    { { "Gauss points", listed(about.gauss) }, { "Lobatto points", listed(about.lobatto) } }
  if about.interfaces[1] then table.insert(rows, 1, { "Interfaces", listed(about.interfaces) }) end
  append(lines, aligned(rows))
  rows = { { "n", "a_n", "b_n", "c_n" } }
  for n = 0, about.degree do
    rows[n + 2] = { tostring(n), number(about.a[n]), n > 0 and number(about.b[n]) or "",
      number(about.norm[n]) }
  end
  return table.concat(append(lines, aligned(rows)), "\n")
end

local function rate_row(study, label, rates, format)
  local row = { label }
  for k, norm in ipairs(study.norms) do
    row[k + 1] = (rates[norm] and format:format(rates[norm]) or "-") .. " "
  end
  return row
end

---@param study ife.Study
---@return string
function summary.study(study)
  local rows, marked = { { study.varies } }, false
  for k, norm in ipairs(study.norms) do rows[1][k + 1] = norm .. " " end
  for i, row in ipairs(study.rows) do
    rows[i + 1] = { tostring(row[study.varies]) }
    for k, norm in ipairs(study.norms) do
      rows[i + 1][k + 1] = ("%.2e%s"):format(row[norm], row.floor[norm] and "*" or " ")
      marked = marked or row.floor[norm]
    end
  end
  if study.varies == "n" then
    append(rows, { rate_row(study, "rate", study.rates, "%.2f"),
      rate_row(study, "theory", study.predicted, "%g") })
  end
  local lines = append({ study.title }, aligned(rows, true))
  lines[#lines + 1] = marked and "  * At round-off, and left out of any fit." or nil
  return table.concat(append(lines, aligned(study.notes)), "\n")
end

return summary
