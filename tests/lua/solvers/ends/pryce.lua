-- Pryce's problems, typed as they are published.
for _, case in ipairs(require "support.pryce_problems") do
  local number, fields, known = table.unpack(case)
  test("problem " .. number, function()
    local count = 0
    for k in pairs(known) do count = max(count, k + 1) end
    local spectrum = ife.problem(fields):eigs { count = count }
    for k, value in pairs(known) do
      expect.close(spectrum.values[k + 1], value, 1e-8 * (value ~= 0 and abs(value) or 1))
    end
    expect.equal(spectrum.warnings, {})
  end)
end
