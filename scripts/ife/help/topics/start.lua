local samples = require "ife.help.samples"

local MATH = { "sinh", "cosh", "tanh", "erf", "erfc" }
for name in pairs(math) do MATH[#MATH + 1] = name ~= "type" and name or nil end

return {
  title = "Start", order = 10,
  {
    name = "ife",
    summary = "Immersed finite elements for 1-D interface problems",
    text = [[
Describe a problem with `ife.problem`, solve it with `p:solve`, and then evaluate or plot the
solution. The mesh does not have to fit the interfaces. In the example's plot, the error is nearly
zero at the marked Lobatto points, which is called superconvergence.

`ife` is a global table, which `require "ife"` also returns. Modules named `ife.*` are internal.]],
    example = samples.solution .. 'u:plot("error")',
  },
  {
    name = "help", usage = { "help()", "help(thing)", "?name" },
    summary = "Shows this manual",
    text = [[
`thing` is a name in quotes, or a function or object from ife. You can name a function, a method,
an option or one of your variables. At the prompt `?name` is short for `help("name")`.

Any other words are searched for in the manual and the lessons. At the prompt, a long page waits
after each screenful: Space shows the next one, Enter shows one more line, and q stops.]],
    words = { function() return require("ife.help.catalog").names() end },
    example = [[
help("degree")
help("conductivity")
help(ife.basis)]],
  },
  {
    name = "demo", usage = { "demo()", "demo(name)" },
    summary = "Lists the guided lessons, or plays one by its name or number",
    text = [[
A lesson shows each command, runs it and waits for Enter. Press q to stop. Its variables remain
available afterwards, and it says which of yours they replaced.
From the shell, use `ife --demo` and `ife --demo NAME`.]],
    words = { function() return require("ife.help.lessons").names() end },
    example = "demo()",
  },
  {
    name = "prompt", aliases = { "ans", "keys", "exit", "quit" },
    summary = "Features and keys of the interactive prompt",
    text = [[
The value of an expression is printed and stored in `ans`, and a closing `;` hides the output. An
unfinished statement continues on the next line. A `local` variable remains available on later
lines. You can paste several statements, with or without their prompts, and you can write names with
Greek letters, as in `β = {1, 5}`. `?who` and `?save` describe the prompt's commands.]],
    terms = {
      title = "Keys",
      { "Tab", "completes variables, fields, methods, options, option values, help topics, lessons "
        .. "and file names, or lists the candidates. It never runs your code. At the start of a "
        .. "line it indents, and it turns `\\beta` into β" },
      { "Up, Down", "recall earlier entries, including multi-line ones and those of earlier runs" },
      { "Ctrl-R", "searches the earlier entries" },
      { "Ctrl-C", "clears the line, or stops the running code and keeps your variables. Neither "
        .. "`pcall` nor a coroutine can block it" },
      { "Ctrl-Z", "suspends ife" },
      { "Ctrl-D", "closes the prompt, as `exit` and `quit` do" },
    },
    example = [[
α = π/6
sin(α);
2 * ans]],
  },
  {
    name = "who", aliases = { "whos" },
    summary = "Lists your variables, at the prompt",
    text = [[
Each is shown with its value if that is short, and otherwise with its kind. `whos` does the same. If
you have a variable with either name, write `%who`.]],
    example = [[
sizes = {8, 16, 32}
p = ife.problem{f = 1}
who]],
  },
  {
    name = "save", usage = { "save work.lua" },
    summary = "Saves your entries at the prompt as a script",
    text = [[
The script has every statement that succeeded, in order, and prints what they printed. It starts
with any script or code that `ife -i` ran, and it has the statements of the lessons that you played.
It leaves out requests for help, and statements that failed, even if they had changed a variable.

The name may be in quotes, and `.lua` is added if it has no extension. To replace a file that was
not saved from this prompt, give the command twice. If you have a variable called `save`, write
`%save`. To save a result, use its method; see `?u:save`.]],
    example = [[
u = ife.problem{f = 1}:solve()
u(0.5)
save work.lua]],
  },
  {
    name = "ife.display", usage = { "ife.display(value, ...)" },
    summary = "Prints values as the prompt does",
    text = "It shows the contents of a table, where `print` shows only its address.",
    example = "ife.display({1, 5}, {n = 8})",
  },
  {
    name = "lua", aliases = { "function", "for", "if", "local", "print" },
    summary = "A summary of Lua syntax",
    text = "The language is Lua 5.4, with all of its standard library.",
    terms = {
      title = "Syntax",
      { "a = 2^0.5", "sets a variable; multiplication always needs a `*`" },
      { "{1, 5}", "a list; its entries are `t[1]` to `t[#t]`" },
      { "{n = 8}", "a table of named fields, such as `t.n`" },
      { "f{n = 8}", "calls `f` with that table" },
      { "u:flux(x)", "calls a method of `u`; note the colon" },
      { "function(x) return x^2 end", "a function" },
      { "for i = 1, 4 do ... end", "a loop; use `print(...)` to show values in it" },
      { "if a ~= b then ... end", "a conditional; `~=` means not equal, and `==` means equal" },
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
    summary = "Mathematical functions, which need no `math.` prefix",
    text = [[
Every member of Lua's `math` library except `math.type` is also a global, and ife adds `sinh`,
`cosh`, `tanh`, `erf` and `erfc`. Angles are in radians. `log` is the natural logarithm unless you
give a base, and `huge` is infinity.]],
    example = "erf(1) + erfc(1), cos(pi/3)",
  },
}
