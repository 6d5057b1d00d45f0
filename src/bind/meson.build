bind = declare_dependency(
  link_with: static_library('bind', 'modules.c', 'watch.c', include_directories: src, dependencies: [lua, libm]),
  dependencies: [lua, libm, draw],
)
