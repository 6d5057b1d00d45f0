-- What must hold of any bytes at all, given to the source loader, the prompt, completion and
-- ife.read. The fuzzer and tests/lua/source/hostile_text.lua both check these. None of the text is
-- ever run.
local complete = require "ife.prompt.complete"
local csv = require "ife.save.csv"
local entry = require "ife.prompt.entry"
local help = require "ife.help"
local lexer = require "ife.source.lexer"
local read = require "ife.data.read"
local source = require "ife.source"
local statements = require "ife.prompt.statements"
local table_sheet = require("ife.save.table").sheet

local Table = require("ife.base.class").named "table"

-- Every path holds the same awkward names, so that results don't depend on the disk.
require("ife.system").list = function() return { "a/", "a b", ".a", "é", "è", "q\"'", "n\n" } end

-- Running any of this would raise.
local function trip() error("user code was run") end
rawset(_G, "trap", setmetatable({ inner = setmetatable({}, { __index = trip }), method = trip }, {
  __index = trip, __call = trip, __pairs = trip, __len = trip, __tostring = trip, __eq = trip,
}))

local function line_count(text) return select(2, text:gsub("\n", "")) end

local function is_missing(value) return value ~= value or value == "" end

local function check_tokens(text)
  local parts = {}
  for i, token in ipairs(lexer.tokens(text)) do parts[i] = token.text end
  assert(table.concat(parts) == text, "the tokens are not the text")
end

local function check_loading(text)
  local chunk, problem = source.load_script(text, "=text")
  assert(chunk or problem:find("^text:%d+: ") or problem:find("stack overflow"), problem)
  local code = source.translate(text, "=text")
  if load(text, "=text", "t") then
    assert(code == text, "good Lua was changed")
    assert(statements.compile(text, "=text", {}), "the prompt refuses good Lua")
  end
  assert(not code or line_count(code) == line_count(text), "lines were renumbered")
end

local function check_prompt(text)
  assert(type(entry.is_unfinished(text)) == "boolean")
  assert(not text:find("^%?") or type(help.text(text:sub(2))) == "string")
  local insertion, candidates = complete.at(text)
  assert(not insertion:find("%c"), "completion would insert a control character")
  for _, name in ipairs(candidates) do assert(type(name) == "string") end
end

-- The table in the bytes, or nil if they are refused with a message of the reader's own.
local function table_in(bytes, path)
  local worked, result = pcall(read.bytes, bytes, path, {})
  assert(worked or result:find('cannot read "' .. path, 1, true), result)
  return worked and result or nil
end

local function check_reading(text)
  table_in('{"format": "ife.table", "columns": {' .. text, "t.json")
  table_in("\n<!-- Every digit, as CSV:\n" .. text .. "\n-->", "t.md")
  local first = table_in(text, "t.csv")
  if not first then return end
  assert(utf8.len(tostring(first)), "a table prints as invalid UTF-8")
  local lines = {}
  csv(table_sheet(Table.private[first]), function(line) lines[#lines + 1] = line end)
  local second = assert(table_in(table.concat(lines), "t.csv"), "a saved table is refused")
  assert(#second == #first and #second.columns == #first.columns, "a saved table changed shape")
  for i, row in ipairs(first) do
    for k, value in ipairs(row) do
      local again = second[i][k]
      assert(again == value or is_missing(again) and is_missing(value), "a saved value changed")
    end
  end
end

return function(text)
  check_reading(text)
  check_tokens(text)
  check_loading(text)
  check_prompt(text)
end
