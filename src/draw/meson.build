cairo = dependency('cairo', version: '>=1.16', required: get_option('cairo'))
draw = declare_dependency()
if cairo.found()
  fontconfig = dependency('fontconfig', required: false)
  draw = declare_dependency(
    link_with: static_library(
      'draw', 'canvas.c',
      c_args: fontconfig.found() ? ['-DIFE_FONTCONFIG'] : [],
      include_directories: src, dependencies: [cairo, fontconfig],
    ),
    compile_args: '-DIFE_CAIRO',
    dependencies: [cairo, fontconfig],
  )
endif
