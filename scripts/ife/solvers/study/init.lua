-- Convergence studies: errors over several meshes or degrees, and their rates.
local check = require "ife.base.check"
local class = require "ife.base.class"
local doubts = require "ife.solvers.steady.diagnostics"
local errors = require "ife.results.errors"
local fault = require "ife.messages.failures"
local fields = require "ife.base.fields"
local mesh = require "ife.solvers.mesh"
local model = require "ife.problem.model"
local solution = require "ife.results.solution"
local steady = require "ife.solvers.steady"
local theory = require "ife.solvers.study.theory"

local study = {}

local Study = class.new "study"

---@class ife.Study
---@field rows table[] with n, h, degree, the errors, and `floor`: the set of those at round-off
---@field norms string[]
---@field rates table<string, number>
---@field predicted table<string, number>
---@field varies "n"|"degree"
---@field title string
---@field notes string[]
---@field warnings string[]
local methods = Study.methods

local DEFAULT_SIZES = { 8, 16, 32, 64 }
local POINTWISE_VALUES = { node = true, lobatto = true, interface = true }

local function read_norms(spec, norms)
  if norms == nil then norms = errors.SIX end
  if type(norms) == "string" then norms = { norms } end
  local result, seen = {}, {}
  for i = 1, check.list("norms", norms, "names") do
    local norm = check.choice(("norms[%d]"):format(i), norms[i], fields.choices.norms)
    if not seen[norm] then result[#result + 1], seen[norm] = norm, true end
  end
  if #result == 0 then check.fail('norms is empty; list some, as in {"l2", "h1"}') end
  if seen.interface and #spec.edges == 2 then
    check.fail('norms has "interface", but the problem has no interfaces; leave it out')
  end
  return result
end

-- One mesh for each entry of whichever option is a list.
local function read_meshes(spec, options)
  local single =
    { n = options.n, nodes = options.nodes, degree = options.degree, method = options.method }
  local by_degree = check.is_plain(options.degree)
  if single.n == nil and single.nodes == nil then
    single.n = by_degree and DEFAULT_SIZES[1] or DEFAULT_SIZES
  end
  local nodes = single.nodes
  local varied = check.is_plain(single.n) and "n"
    or check.is_plain(nodes) and check.is_plain(nodes[1]) and "nodes"
  if varied and by_degree then
    if #single[varied] ~= 1 then
      check.fail("%s and degree are both lists; a study varies one, so give a single value for the "
        .. "other", varied)
    end
    single[varied] = single[varied][1]
  end
  varied = by_degree and "degree" or varied
  local list, meshes = varied and single[varied], {}
  if not varied then return { mesh.read(spec.edges, single, "ife") }, "n" end
  for i = 1, check.list(varied, list, "values to go through") do
    single[varied] = list[i]
    meshes[i] = mesh.read(spec.edges, single, "ife")
  end
  if #meshes == 0 then check.fail("%s is empty; list some values, as in {8, 16, 32}", varied) end
  return meshes, by_degree and "degree" or "n"
end

-- Doubts of one kind differ only in their figures from row to row.
local function gather(all, list)
  for _, doubt in ipairs(list) do
    if not all[doubt.kind] then all[#all + 1], all[doubt.kind] = doubt, true end
  end
end

-- A solution as exact as the precision allows. It may fall short of that by some digits unharmed.
local function make_reference(current, all)
  local u, list = steady.compute(current, { method = "enriched" }, 200 * current.epsilon)
  if u.estimate < 1e6 * current.epsilon and u.estimate > 200 * current.epsilon then
    list[#list] = nil -- the doubt that tol was not reached
  end
  gather(all, list)
  return u
end

-- The relative error that is round-off, or the reference's own.
local function noise_of(state, reference)
  local a, b = state.domain[1], state.domain[2]
  local remoteness = math.max(1, math.max(-a, b) / (b - a))
  local noise = state.model.epsilon * remoteness * (16 + 4 * state.report.degree)
    * math.max(1, state.report.amplification / 4)
  return math.max(noise, reference and reference.estimate or 0)
end

local function measure_row(u, norms, reference)
  local state, against = solution.private[u], reference and solution.private[reference].native
  local row = { n = u.n, h = state.native:widest(), degree = u.degree, floor = {} }
  local noise, sizes = noise_of(state, reference), {}
  for _, norm in ipairs(norms) do
    row[norm], sizes[norm] = errors.measure(state, norm, nil, against)
  end
  for _, norm in ipairs(norms) do
    -- u may vanish at the few points of a set, while its round-off does not.
    if POINTWISE_VALUES[norm] and not sizes.linf then
      sizes.linf = select(2, errors.measure(state, "linf", nil, against))
    end
    row.floor[norm] = row[norm] <= noise * sizes[POINTWISE_VALUES[norm] and "linf" or norm] or nil
  end
  return row
end

-- The least-squares slope of log error against log h.
local function fit_rate(rows, norm)
  local xs, ys, mean = {}, {}, 0
  for _, row in ipairs(rows) do
    if not row.floor[norm] then xs[#xs + 1], ys[#ys + 1] = math.log(row.h), math.log(row[norm]) end
  end
  for _, x in ipairs(xs) do mean = mean + x / #xs end
  local spread, trend = 0, 0
  for i, x in ipairs(xs) do spread, trend = spread + (x - mean) ^ 2, trend + (x - mean) * ys[i] end
  return spread > 1e-20 and trend / spread or nil
end

-- Notes whether an interface lies inside an element, and whether u' jumps there.
local function note_circumstances(case, u, reference)
  local state = solution.private[u]
  local values = not state.model.facts.has_derivative and solution.private[reference or u].native
  local found = fault.call(state.spec, state.native.kink, state.native, values or nil)
  case.cut, case.bent = case.cut or found.cut, case.bent or found.bent
end

local function write_notes(self, case, precision, reference)
  local notes, at_floor, short = {}, false, false
  for _, norm in ipairs(self.norms) do
    for _, row in ipairs(self.rows) do
      at_floor = at_floor or row.floor[norm] and self.predicted[norm]
    end
    short = short or (self.rates[norm] or math.huge) < (self.predicted[norm] or 0) - 0.75
  end
  for _, row in ipairs(self.varies == "degree" and self.rows or {}) do
    at_floor = at_floor or row.floor.linf or row.floor.l2 or next(row.floor) and #self.norms == 1
  end
  if reference then
    notes[1] = ("With no exact solution, errors are against a much finer one, good to %.0e.")
      :format(reference.estimate)
  end
  if at_floor and precision == "double" then
    notes[#notes + 1] = 'Double precision has run out; precision = "quad" goes on to about 1e-30.'
  end
  if short and case.method == "ife" and case.cut and not case.kinked then
    notes[#notes + 1] = "The predicted rates need a fine enough mesh, and a flux whose derivatives "
      .. 'do not jump; method = "enriched" does not need the latter.'
  end
  return notes
end

local function title_of(self, case, precision)
  local fixed = self.varies == "n" and "degree " .. case.degree or self.rows[1].n .. " elements"
  return ('Errors of method "%s", %s%s'):format(case.method, fixed,
    precision == "quad" and ", quad precision" or "")
end

--- p:study{...}
---@param spec table
---@param options table?
---@return ife.Study
function study.new(spec, options)
  options = check.options("study", options, fields.options.study)
  local norms, meshes, varies = read_norms(spec, options.norms), read_meshes(spec, options)
  local current, all = model.read(spec, model.precision(options.precision)), {}
  local reference = not spec.exact and make_reference(current, all) or nil
  local self = { rows = {}, norms = norms, varies = varies, rates = {}, predicted = {} }
  local case = { method = meshes[1].method, degree = meshes[1].degree }
  for i, chosen in ipairs(meshes) do
    local u, list = steady.compute(current, chosen)
    gather(all, list)
    self.rows[i] = measure_row(u, norms, reference)
    note_circumstances(case, u, reference)
  end
  case.kinked = all.kink
  local orders = varies == "n" and not all.undeclared and theory.orders(spec, case) or {}
  for _, norm in ipairs(varies == "n" and norms or {}) do
    self.rates[norm], self.predicted[norm] = fit_rate(self.rows, norm), orders[norm]
  end
  self.title = title_of(self, case, current.precision)
  self.notes = write_notes(self, case, current.precision, reference)
  self.warnings = doubts.announce(all)
  return Study.new(self, {})
end

function Study.meta:__tostring()
  Study.state(self, "print(s)")
  return require("ife.problem.summary").study(self)
end

---@param options table?
---@return Figure
function methods:plot(options)
  Study.state(self, "s:plot()")
  return require("ife.plot").study(self, options)
end

---@param path string ending in .csv, .json, .md or .tex
---@param options table?
---@return string path
function methods:save(path, options)
  Study.state(self, 's:save("s.csv")')
  return require("ife.save").study(self, path, options)
end

return study
