-- Chooses a file's separator: the one that cuts its first records into the most regular table.
local delimited = require "ife.delimited"
local header = require "ife.data.header"

local separator = {}

local CANDIDATES = { "\t", ";", ",", " " } -- the earlier wins a tie
local SAMPLED_RECORDS, SAMPLED_COMMENTS = 200, 1000
local SAMPLED_BYTES = 1 << 20 -- so that very long lines are not all cut at every candidate

-- The commonest number of cells. A later record counts for a little more, as titles come first.
local function usual_width(records)
  local weights, usual = {}, 1
  for i, record in ipairs(records) do
    weights[#record] = (weights[#record] or 0) + #records + i
    if weights[#record] > (weights[usual] or 0) then usual = #record end
  end
  return usual
end

local function take_sample(text, mark, start, has_header)
  local sample = { separator = mark, records = {}, comments = {} }
  local record = delimited.record(text, mark, start.position, start.line)
  while record and #sample.records < SAMPLED_RECORDS do
    local previous = sample.records[#sample.records]
    record.follows_gap = record.is_comment or previous ~= nil and previous.next_line < record.line
    if not record.is_comment then
      sample.records[#sample.records + 1] = record
    elseif #sample.comments < SAMPLED_COMMENTS then
      sample.comments[#sample.comments + 1] = record
    end
    if sample.records[4] and record.position - start.position > SAMPLED_BYTES then break end
    record = delimited.record(text, mark, record.next_position, record.next_line)
  end
  sample.width = usual_width(sample.records)
  sample.head = header.find(sample, text, has_header)
  return sample
end

-- From -1, if each cell was cut wrongly, to 1, if each is a value, is missing or is in quotes.
local function plausibility(record)
  local sum = 0
  for k, kind in ipairs(record.kinds) do
    if kind ~= "text" or record.is_quoted[k] then
      sum = sum + 1
    elseif record[k]:find('[\t;"]') then
      sum = sum - 1
    end
  end
  return sum / #record
end

-- Whether a cell starts with a quote that the separator has parted from its partner.
local function splits_quotes(record)
  for k, cell in ipairs(record) do
    if not record.is_quoted[k] and cell:find('^"') then return true end
  end
  return false
end

-- A record that is cut at all scores, one of the usual width scores more, and a header that fits
-- doubles the total. Quotes can join lines into one record, which then scores for each of them.
local function score(sample)
  local total, head = 0, sample.head
  if sample.width == 1 and #(head.names or {}) < 2 then return 0 end
  for _, record in ipairs(sample.records) do
    if #record > 1 and not splits_quotes(record) then
      local points = (#record == sample.width and 2 or 1.5) + plausibility(record)
      total = total + points * math.max(record.next_line - record.line, 1)
    end
  end
  return head.fits and 2 * total or total
end

-- The fraction of the rows of data that pass a test.
local function fraction(sample, passes)
  local count, passed, first = 0, 0, sample.head.first
  for _, record in ipairs(sample.records) do
    if first and record.line >= first.line then
      count = count + 1
      if passes(record) then passed = passed + 1 end
    end
  end
  return passed / math.max(count, 1)
end

-- Lines such as 1,5 or 1 234 are one number or two. Returns whether the file has a single column,
-- and whether that is in doubt.
local function is_single_column(whole, cut, decimal)
  local values = fraction(whole, function(record) return record.kinds[1] ~= "text" end)
  if cut.head.fits and cut.head.line <= (whole.head.line or math.huge) then return false end
  local is_regular = fraction(cut, function(record) return #record == cut.width end) == 1
  if values <= 0.5 then return false end
  if not is_regular or decimal == "," and cut.separator == "," then return true end
  local has_leading_zero = fraction(cut, function(record) return record[2]:find("^0%d+$") end) > 0
  if has_leading_zero then return true end
  local has_name = whole.head.line == cut.head.first.line - 1
  return has_name, has_name and cut.head.first.kinds[2] == "number"
end

--- The first records, cut at the separator that is given or that suits them best.
---@param text string
---@param start {position: integer, line: integer}
---@param options {separator: string?, header: boolean?, decimal: string?}
---@return ife.Sample sample with its `head`
---@return string? rival a separator that would also make a table of a single column's lines
function separator.sample(text, start, options)
  if options.separator then return take_sample(text, options.separator, start, options.header) end
  local best, best_score = nil, 0
  for _, mark in ipairs(CANDIDATES) do
    local sample = take_sample(text, mark, start, options.header)
    local points = score(sample)
    if points > best_score then best, best_score = sample, points end
  end
  local whole = take_sample(text, "", start, options.header)
  if not best or best.width == 1 and best.separator == " " then return whole end
  if best.width == 1 then return best end
  local is_single, is_doubtful = is_single_column(whole, best, options.decimal)
  if not is_single then return best end
  return whole, is_doubtful and best.separator or nil
end

return separator
