test('all', find_program('run'), args: meson.project_build_root(), depends: ife, timeout: 0)
subdir('fuzz')
