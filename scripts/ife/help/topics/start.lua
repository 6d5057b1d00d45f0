local samples = require "ife.help.samples"

local MATH = { "sinh", "cosh", "tanh", "erf", "erfc" }
for name in pairs(math) do MATH[#MATH + 1] = name ~= "type" and name or nil end

return {
  title = "Start", order = 10,
  {
    name = "ife",
    summary = "Immersed finite elements for 1-D interface problems",
    text = [[
Describe a problem with `ife.problem`, solve it with `p:solve`, and ask the solution for values,
errors and plots. The mesh need not fit the interfaces. In the example's plot the error all but
vanishes at the marked Lobatto points: that is superconvergence.

`ife` is a global, and also what `require "ife"` returns.]],
    example = samples.solution .. 'u:plot("error")',
  },
  {
    name = "help", usage = { "help()", "help(thing)", "?name" },
    summary = "Shows this manual",
    text = [[
`thing` is a name in quotes, or a function or object of ife's. The name may be that of a function,
a method, an option or one of your variables. At the prompt `?name` is short for `help("name")`.]],
    words = { function() return require("ife.help.catalog").names() end },
    example = [[
help("degree")
help(ife.basis)]],
  },
  {
    name = "demo", usage = { "demo()", "demo(name)" },
    summary = "Lists the guided lessons, or plays one by its name or number",
    text = [[
A lesson shows each command, runs it and waits for Enter; q stops it. Its variables stay for you
to play with. From the shell, use `ife --demo` and `ife --demo NAME`.]],
    words = { function() return require("ife.lessons").names() end },
    example = "demo()",
  },
  {
    name = "prompt", aliases = { "ans", "keys", "exit", "quit" },
    summary = "What the prompt does for you",
    text = [[
An expression prints its value and leaves it in `ans`; a closing `;` hides it. An unfinished line
goes on at the next. A `local` lasts to later lines. You can paste several statements, with or
without their prompts, and write Greek letters for their names, as in `β = {1, 5}`.]],
    terms = {
      title = "Keys",
      { "Tab", "completes names, options, words in quotes and file names" },
      { "Up, Down", "recall earlier entries, those of earlier runs too" },
      { "Ctrl-R", "searches them" },
      { "Ctrl-C", "clears the line, or stops what is running and keeps your variables" },
      { "Ctrl-D", "leaves, as `exit` and `quit` do" },
    },
    example = [[
α = π/6
sin(α);
2 * ans]],
  },
  {
    name = "lua", aliases = { "function", "for", "if", "local", "print" },
    summary = "The little Lua that you need",
    text = "The language is Lua 5.4, with all of its standard library.",
    terms = {
      title = "Syntax",
      { "a = 2^0.5", "sets a variable; a product always needs its `*`" },
      { "{1, 5}", "a list; its entries are `t[1]` to `t[#t]`" },
      { "{n = 8}", "a table of named fields, such as `t.n`" },
      { "f{n = 8}", "calls `f` with that table" },
      { "u:flux(x)", "calls a method of `u`; note the colon" },
      { "function(x) return x^2 end", "a function" },
      { "for i = 1, 4 do ... end", "a loop; use `print(...)` to show values in it" },
      { "if a ~= b then ... end", "a choice; `~=` is unequal and `==` equal" },
      { "-- text", "a comment" },
    },
    example = [[
function square(x) return x^2 end
for _, n in ipairs{2, 4, 8} do print(n, square(1/n)) end]],
  },
  {
    name = "math", aliases = MATH,
    usage = {
      "pi  huge  sqrt(x)  exp(x)  log(x, base)  erf(x)  erfc(x)",
      "sin(x)  cos(x)  tan(x)  asin(x)  acos(x)  atan(y, x)  deg(x)  rad(x)",
      "sinh(x)  cosh(x)  tanh(x)  abs(x)  min(x, ...)  max(x, ...)",
      "floor(x)  ceil(x)  fmod(x, y)  modf(x)  random(m, n)  randomseed(n)",
    },
    summary = "The members of Lua's `math` are globals too, with five more",
    text = [[
Those five are `sinh`, `cosh`, `tanh`, `erf` and `erfc`. Angles are in radians. `log` is natural
unless given a base, and `huge` is infinity. Only `math.type` keeps its prefix.]],
    example = "erf(1) + erfc(1), cos(pi/3)",
  },
}
