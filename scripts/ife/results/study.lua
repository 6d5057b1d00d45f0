-- What p:study returns: errors and their rates of convergence, which print as a table.
local class = require "ife.base.class"
local columns = require "ife.base.columns"

local study = {}

local Study = class.named "study"

---@class ife.Study
---@field rows table[] with n, h, degree, the errors, and `floor`: the set of those at round-off
---@field norms string[]
---@field rates table<string, number>
---@field predicted table<string, number>
---@field varies "n"|"degree"
---@field title string
---@field notes string[]
---@field warnings string[]

--- Makes a study of its public fields.
---@param public table
---@param case ife.StudyCase
---@return ife.Study
function study.new(public, case) return Study.new(public, case) end

local aligned, append = columns.aligned, columns.append

local function rate_row(self, label, rates, format)
  local row = { label }
  for k, norm in ipairs(self.norms) do
    row[k + 1] = (rates[norm] and format:format(rates[norm]) or "-") .. " "
  end
  return row
end

function Study.meta:__tostring()
  Study.state(self, "print(s)")
  local rows, marked = { { self.varies } }, false
  for k, norm in ipairs(self.norms) do rows[1][k + 1] = norm .. " " end
  for i, row in ipairs(self.rows) do
    rows[i + 1] = { tostring(row[self.varies]) }
    for k, norm in ipairs(self.norms) do
      rows[i + 1][k + 1] = ("%.2e%s"):format(row[norm], row.floor[norm] and "*" or " ")
      marked = marked or row.floor[norm]
    end
  end
  if self.varies == "n" then
    append(rows, { rate_row(self, "rate", self.rates, "%.2f"),
      rate_row(self, "theory", self.predicted, "%g") })
  end
  local lines = append({ self.title }, aligned(rows, true))
  if marked then lines[#lines + 1] = "  * At round-off, and left out of any fit." end
  return table.concat(append(lines, aligned(self.notes)), "\n")
end

return study
