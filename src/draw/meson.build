cairo = dependency('cairo', version: '>=1.16', required: get_option('cairo'))
draw = declare_dependency()
if cairo.found()
  draw = declare_dependency(
    link_with: static_library('draw', 'canvas.c', include_directories: src, dependencies: cairo),
    compile_args: '-DIFE_CAIRO',
    dependencies: cairo,
  )
endif
