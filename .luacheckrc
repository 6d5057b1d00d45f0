-- Scripts run by ife see the members of `math` and a few more names as globals.
stds.ife = {
  read_globals = {
    "ife", "help", "demo", "linspace", "logspace", "sign",
    "abs", "acos", "asin", "atan", "ceil", "cos", "cosh", "deg", "erf", "erfc", "exp", "floor",
    "fmod", "huge", "log", "max", "maxinteger", "min", "mininteger", "modf", "pi", "rad", "random",
    "randomseed", "sin", "sinh", "sqrt", "tan", "tanh", "tointeger", "ult",
    math = { fields = { "sinh", "cosh", "tanh", "erf", "erfc", "sign" } },
  },
}
stds.ife_test = { read_globals = { "test", "expect" } }

std = "lua54"
max_line_length = 100
files["tests"] = { std = "+ife+ife_test" }
-- Examples leave their variables to play with.
files["examples"] = { std = "+ife", allow_defined_top = true, ignore = { "131" } }
