subdir('engine')

bind_sources = tape_sources + files(
  'bytecode.c',
  'draft.c',
  'draw.c',
  'memory.c',
  'modules.c',
  'recording.c',
  'system.c',
  'trace.c',
  'unreported.c',
  'watch.c',
  'window.c',
)
bind = declare_dependency(
  link_with: [
    static_library(
      'bind', bind_sources,
      c_args: quad_arguments, include_directories: src, dependencies: [lua, platform, iconv, draw],
    ),
    engines,
  ],
  dependencies: [lua, platform, iconv, draw],
)
