local choices = require("ife.fields").choices
local samples = require "ife.help.samples"

local SIDED = { [2] = choices.side }
local AGAINST = { "against", "the problem's `exact`", "another solution to compare with" }
local AS_VALUE = "`x` and `side` are as in `?u(x)`."

return {
  title = "Solutions", order = 40, setup = samples.solution,
  {
    name = "solution",
    summary = "What `p:solve` returns",
    text = "It is a snapshot: nothing that happens later changes its values.",
    terms = {
      title = "Fields",
      { "n", "the number of elements" },
      { "degree", "their degree, or the highest if it varies" },
      { "unknowns", "the number of unknowns" },
      { "method", "the space that was used" },
      { "estimate", "the error reached, when the solver chose the mesh" },
      { "warnings", "a list of strings, each also written once to standard error" },
    },
    example = "u.n, u.degree, u.unknowns",
  },
  {
    name = "u(x)", aliases = { "side" }, usage = { "u(x, side)" }, class = "solution",
    words = SIDED,
    summary = "The solution's value",
    text = [[
`x` is a number, or a list to get a list. At an interface or a node, `side` picks the limit from
the left, `"-"`, or from the right, `"+"`. The default is `"+"`, except at the right end.]],
    example = "u(0.5), u({0, 0.3, 1})",
  },
  {
    name = "u:derivative", usage = { "u:derivative(x, side)" }, class = "solution", words = SIDED,
    summary = "The derivative u'", text = AS_VALUE,
    example = 'u:derivative(0.3, "-"), u:derivative(0.3, "+")',
  },
  {
    name = "u:flux", usage = { "u:flux(x, side)" }, class = "solution", words = SIDED,
    summary = "The flux beta u'", text = AS_VALUE,
    example = 'u:flux(0.3, "-"), u:flux(0.3, "+")',
  },
  {
    name = "u:integral", usage = { "u:integral(a, b)" }, class = "solution",
    summary = "The integral of u from a to b, by default over the domain",
    text = "In a cylinder it has the weight x, and in a sphere x^2.",
    example = "u:integral(), u:integral(0, 0.3)",
  },
  {
    name = "u:points", usage = { "u:points(set)" }, class = "solution", words = { choices.points },
    summary = "The positions in a set of points, as a list",
    text = "The list is increasing, with no point twice. Here p is the degree.",
    terms = {
      title = "Sets",
      { '"node"', "the mesh points" },
      { '"lobatto"', "in each element, the p + 1 roots of the generalized Lobatto polynomial of "
        .. "degree p + 1, ends included. The value is superconvergent there" },
      { '"gauss"', "in each element, the p roots of the generalized Legendre polynomial of degree "
        .. "p. The flux is superconvergent there" },
      { '"interface"', "the interfaces, from both sides" },
      { '"linf"', "max(10, 2p + 2) equally spaced points on each piece of each element" },
    },
    example = 'u:points("gauss")',
  },
  {
    name = "u:error", usage = { "u:error(where, {quantity =, against =})" }, class = "solution",
    takes = "error", words = { choices.norms },
    summary = "The error in a norm, or the largest over some points",
    text = [[
`where` is a list of positions, or one of these names. At an interface both sides count. In a
cylinder or sphere the three norms have the weight x^m.]],
    terms = {
      title = "Where",
      { '"node"', "the mesh points" },
      { '"lobatto"', "the Lobatto points; see `?u:points`" },
      { '"gauss"', "the Gauss points" },
      { '"interface"', "the interfaces" },
      { '"linf"', "a fine sample of the whole domain" },
      { '"l2"', "the L2 norm" },
      { '"h1"', "the H1 seminorm" },
      { '"energy"', "the root of the integral of beta times the squared error of u'" },
    },
    options = {
      { "quantity", 'the flux for `"gauss"`, else the value',
        '`"value"`, `"derivative"` or `"flux"`' },
      AGAINST,
    },
    example = [[
u:error("linf"), u:error("lobatto")
u:error({0.3}, {quantity = "flux"})]],
  },
  {
    name = "u:errors", usage = { "u:errors()", "u:errors{against =}" }, class = "solution",
    takes = "errors",
    summary = "Six errors at once",
    text = "They are `node`, `linf`, `lobatto`, `gauss`, `l2` and `h1`, as in `?u:error`.",
    options = { AGAINST },
    example = "u:errors()",
  },
  {
    name = "u:basis", usage = { "u:basis(k)" }, class = "solution", returns = "basis",
    summary = "The basis of element k, counted from 1 on the left",
    example = 'u:basis(2):points("lobatto")',
  },
}
