return {
  title = "Tests", order = 90,
  {
    name = "test", usage = { 'test("name", function() ... end)' }, aliases = { "expect" },
    summary = "Runs a function as one test, which fails if it raises an error",
    text = [[
`test` and `expect` are globals in the files that `ife --test FILE...` runs. To try them at the
prompt, start it with `ife --test -i`. NaN never satisfies an expectation.

The report uses the Test Anything Protocol (TAP), and the exit status is 1 if a test fails or if no
test ran. Each line that a test prints becomes a TAP comment, which starts with `#`. The output of
programs that a test starts goes to standard error.]],
    example = [[
test("pure diffusion is exact at the nodes", function()
  local p = ife.problem{interfaces = 0.5, beta = {1, 3}, right = 1}
  expect.close(p:solve{n = 4, degree = 1}(0.25), 0.375, 1e-14)
end)]],
  },
  {
    name = "expect.close", usage = { "expect.close(got, want, tol)" },
    summary = "Expects two numbers, or two tables of them, to differ by at most `tol`",
    text = "`tol` is an absolute tolerance, and its default is 1e-12.",
    example = "expect.close({sin(pi), 22/7}, {0, pi}, 0.002)",
  },
  {
    name = "expect.equal", usage = { "expect.equal(got, want)" },
    summary = "Expects equal values, or tables with equal entries",
    example = 'expect.equal({1 + 1, "two"}, {2, "two"})',
  },
  {
    name = "expect.below", usage = { "expect.below(got, bound)" },
    summary = "Expects a number less than `bound`",
    example = "expect.below(abs(sin(pi)), 1e-15)",
  },
  {
    name = "expect.rate", usage = { "expect.rate(study, norm, order, slack)" },
    words = { [2] = require("ife.base.fields").choices.norms },
    setup = require("ife.help.samples").study,
    summary = "Expects a study to converge in a norm at the given order or faster",
    text = "The fitted rate may be lower than `order` by `slack`, which is 0.25 by default.",
    example = 'expect.rate(s, "l2", 3)',
  },
  {
    name = "expect.error", usage = { "expect.error(fn, text)" },
    summary = "Expects `fn()` to raise an error whose message contains `text`",
    text = "`text` is matched literally, not as a Lua pattern. The error message is returned.",
    example = 'expect.error(function() ife.problem{beta = -1} end, "beta")',
  },
}
