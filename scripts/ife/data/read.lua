-- ife.read(path, options): a table from a file.
local check = require "ife.base.check"
local delimited = require "ife.data.delimited"
local encoding = require "ife.source.encoding"
local fields = require "ife.base.fields"
local saved = require "ife.data.saved"
local tables = require "ife.data.table"
local warning = require "ife.base.warning"

local read = {}

local MOST_BYTES = 256 << 20
local BLOCK = 1 << 20 -- a pipe or a device has no size to ask for
local MOST_SKIPPED = 1000000000

local SAVE_AS_CSV = "open it in your spreadsheet program, and save the sheet as CSV"
local SIGNATURES = {
  { "PK\3\4", "it is a workbook or a ZIP archive; " .. SAVE_AS_CSV },
  { "\xD0\xCF\x11\xE0", "it is a workbook; " .. SAVE_AS_CSV },
  { "\x1F\x8B", "it is compressed; unpack it with gunzip" },
  { "%PDF-", "it is a PDF document; copy the table into a spreadsheet, and save it as CSV" },
}
local MARKUP = { "<?xml", "<html", "<!doctype", "<table" }

local function checked_options(options)
  options = check.options("ife.read", options, fields.options.read)
  local mark = options.separator
  if mark ~= nil and not (type(mark) == "string" and mark:find("^[,;\t |:]$")) then
    check.fail('separator is %s; use one of ",", ";", "\\t", " ", "|", ":"', check.show(mark))
  end
  if options.header ~= nil and type(options.header) ~= "boolean" then
    check.fail("header is %s; it must be true or false, and skip passes over the lines above it",
      check.show(options.header))
  end
  return {
    separator = mark, header = options.header,
    decimal = options.decimal ~= nil and check.choice("decimal", options.decimal, { ".", "," })
      or nil,
    dates = options.dates ~= nil and check.choice("dates", options.dates, fields.choices.dates)
      or nil,
    skip = options.skip ~= nil and check.integer("skip", options.skip, 0, MOST_SKIPPED) or nil,
  }
end

local function context_of(path)
  local context = { warnings = {} }
  function context.fail(format, ...)
    check.fail('cannot read "%s": %s', path, format:format(...))
  end
  function context.warn(format, ...)
    table.insert(context.warnings, ('in "%s", %s'):format(path, format:format(...)))
  end
  return context
end

local function bytes_of(context, path)
  local home = path:sub(1, 2) == "~/" and os.getenv("HOME")
  local file <close>, reason = io.open(home and home .. path:sub(2) or path, "rb")
  if not file then context.fail("%s", reason:match(".*: (.*)") or reason) end
  local blocks = {}
  while true do
    local block, failure = file:read(BLOCK)
    if failure then context.fail("%s", failure) end
    if not block then return table.concat(blocks) end
    if #blocks * BLOCK >= MOST_BYTES then
      context.fail("it is larger than the limit of %d MiB; split it", MOST_BYTES >> 20)
    end
    blocks[#blocks + 1] = block
  end
end

local function text_of(context, bytes)
  for _, signature in ipairs(SIGNATURES) do
    if bytes:sub(1, #signature[1]) == signature[1] then context.fail("%s", signature[2]) end
  end
  local text, name, line = encoding.decode(bytes)
  if not text then context.fail("line %d is not valid %s; save it as UTF-8 CSV", line, name) end
  if text:find("\0", 1, true) then context.fail("it is not a text file; save the table as CSV") end
  if name == "Windows-1252" and bytes:find("\xC3[\x80-\xBF]") then
    context.warn("some bytes are not UTF-8, so all are read as Windows-1252; check the accents")
  end
  for _, opening in ipairs(MARKUP) do
    if text:sub(1, #opening):lower() == opening then
      context.fail("it is XML or HTML; %s", SAVE_AS_CSV)
    end
  end
  -- DOS ended a file with Ctrl-Z.
  return text:sub(-1) == "\26" and text:sub(1, -2) or text
end

--- The table in a file's bytes. Its warnings are not shown.
---@param bytes string
---@param path string for messages, and for its extension
---@param options table checked
---@return ife.Table
function read.bytes(bytes, path, options)
  local context = context_of(path)
  local text = text_of(context, bytes)
  local extension = (path:match("%.(%w+)$") or ""):lower()
  if extension == "json" or text:find('^%s*{%s*"') then
    return tables.new(saved.json(context, text))
  end
  if extension == "md" or extension == "tex" then
    text = saved.embedded_csv(context, text, extension)
    options = { separator = ",", decimal = ".", header = true }
  end
  return tables.new(delimited(context, text, options), nil, context.warnings)
end

--- The table in a file.
---@param path any
---@param options any
---@return ife.Table
function read.file(path, options)
  if type(path) ~= "string" or path:find("\0", 1, true) or #path > 4000 then
    check.fail('the path is %s; it must be a file name such as "data.csv"', check.show(path))
  end
  options = checked_options(options)
  local result = read.bytes(bytes_of(context_of(path), path), path, options)
  for _, text in ipairs(result.warnings) do warning.show(text) end
  return result
end

return read
