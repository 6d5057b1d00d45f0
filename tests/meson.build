test_programs = [ife]
subdir('core')
if cmocka.found() and has_wrap
  subdir('stress')
endif
test('all', find_program('run'), args: meson.project_build_root(), depends: test_programs, timeout: 0)
subdir('fuzz')
