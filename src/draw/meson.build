draw = declare_dependency()
