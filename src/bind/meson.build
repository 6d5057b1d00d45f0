bind_sources = files(
  'draft.c',
  'draw.c',
  'modules.c',
  'system.c',
  'watch.c',
  'window.c',
)
bind = declare_dependency(
  link_with: static_library('bind', bind_sources, include_directories: src, dependencies: [lua, libm, draw]),
  dependencies: [lua, libm, draw],
)
