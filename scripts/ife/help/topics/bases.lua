local choices = require("ife.base.fields").choices
local samples = require "ife.help.samples"

return {
  title = "Bases", order = 50, setup = samples.basis,
  {
    name = "ife.basis", usage = { "B = ife.basis{degree = p, interfaces =, beta =}" },
    returns = "basis", takes = "basis", setup = false,
    summary = "Constructs the generalized Legendre and Lobatto polynomials on [-1, 1]",
    text = [[
The generalized Legendre polynomials L_n are orthogonal with the weight 1/beta. The generalized
Lobatto polynomials phi_n are the shape functions. The flux of phi_n is L_(n-1), so it is smooth
across the interfaces. With a constant beta, these are the standard polynomials.]],
    options = {
      { "degree", "2", "the degree p, from 1 to 32" },
      { "interfaces", "none", "a position in (-1, 1), or an increasing list of them" },
      { "beta", "1", "a `?coefficient`, in terms of x from -1 to 1" },
      { "precision", '`"double"`', '`"double"` or `"quad"`' },
    },
    example = samples.basis .. "B",
  },
  {
    name = "basis",
    summary = "The result of `ife.basis` or `u:basis`",
    text = "Its fields hold the recurrence L_(n+1) = (xi - a_n) L_n - b_n L_(n-1).",
    terms = {
      title = "Fields",
      { "degree", "the degree p" },
      { "interfaces", "the positions of the interfaces in (-1, 1)" },
      { "a", "`B.a[n]` is a_n" },
      { "b", "`B.b[n]` is b_n" },
      { "norm", "`B.norm[n]` is the integral of L_n^2 / beta" },
    },
    example = "B.a[1], B.b[1], B.norm[1]",
  },
  {
    name = "B:legendre", usage = { "B:legendre(n, xi)" }, class = "basis",
    summary = "Evaluates the monic Legendre polynomial L_n at xi, for n from 0 to p",
    text = "`xi` may be a list.",
    example = "B:legendre(2, 0.5)",
  },
  {
    name = "B:lobatto", usage = { "B:lobatto(n, xi, side)" }, class = "basis",
    words = { [3] = choices.side },
    summary = "Evaluates the Lobatto polynomial phi_n at xi, for n from 0 to p + 1",
    text = [[
phi_0 and phi_1 are the nodal functions, and the others vanish at both ends. `xi` may be a list.
`side` matters only at an interface with a contact resistance or a partition coefficient.]],
    example = "B:lobatto(0, -1), B:lobatto(2, 0.15)",
  },
  {
    name = "B:lobatto_derivative", usage = { "B:lobatto_derivative(n, xi, side)" },
    class = "basis", words = { [3] = choices.side },
    summary = "Evaluates the derivative of phi_n at xi",
    text = 'At an interface, `side` selects the limit from the left (`"-"`) or right (`"+"`, '
      .. "the default).",
    example = 'B:lobatto_derivative(2, 0.15, "-"), B:lobatto_derivative(2, 0.15, "+")',
  },
  {
    name = "B:points", usage = { 'B:points("gauss")', 'B:points("lobatto")' }, class = "basis",
    words = { choices.basis_points },
    summary = "Lists the p roots of L_p, or the p + 1 roots of phi_(p+1)",
    example = 'B:points("gauss")',
  },
  {
    name = "B:stiffness", usage = { "B:stiffness()" }, class = "basis", returns = "matrix",
    summary = "The element's stiffness matrix: the integrals of beta phi_i' phi_j'",
    text = [[
The integrals are over [-1, 1], and i, j = 0 to p are in rows and columns 1 to p + 1. A contact
resistance adds its term. After a partition coefficient, the integrand is divided by it, as in
`?p:assemble`. There is no weight for a cylinder or a sphere.]],
    example = "B:stiffness()",
  },
  {
    name = "B:mass", usage = { "B:mass()" }, class = "basis", returns = "matrix",
    summary = "The element's mass matrix: the integrals of phi_i phi_j",
    text = "It is laid out and weighted as `?B:stiffness` is.",
    example = "B:mass()",
  },
  {
    name = "B:quadrature", usage = { "points, weights = B:quadrature(n)" }, class = "basis",
    summary = "The Gauss rule of n points for the weight 1/beta",
    text = [[
It integrates g/beta over [-1, 1] exactly if g is a polynomial of degree 2n - 1. `n` is from 1 to
32, and is p by default. The weight is that of the basis: a contact resistance adds a point mass to
it, and under method `"fem"` it is 1.]],
    example = "B:quadrature(2)",
  },
}
