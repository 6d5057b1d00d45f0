subdir('engine')

bind_sources = curve_sources + matrix_sources + tape_sources + files(
  'atomic_file.c',
  'curve_value.c',
  'decimal.c',
  'delimited/cell.c',
  'delimited/date.c',
  'delimited/module.c',
  'delimited/number.c',
  'delimited/tokenizer.c',
  'draw.c',
  'engine/curves.c',
  'engine/matrices.c',
  'interrupt.c',
  'memory.c',
  'modules.c',
  'gsl.c',
  'rows.c',
  'system.c',
  'tracer/bytecode.c',
  'tracer/hidden_branch.c',
  'tracer/recording.c',
  'tracer/trace.c',
  'tracer/tracer_value.c',
  'window.c',
)
bind = declare_dependency(
  link_with: [
    static_library(
      'bind', bind_sources,
      c_args: quad_arguments, include_directories: src,
      dependencies: [lua, platform, iconv, draw, gsl],
    ),
    engines,
  ],
  dependencies: [lua, platform, iconv, draw, gsl],
)
