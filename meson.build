project(
  'ife', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=gnu11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
# No contraction: a*b + c rounds twice on every processor, as it does in Lua.
add_project_arguments(
  '-D_GNU_SOURCE', '-DIFE_VERSION="@0@"'.format(meson.project_version()),
  '-ffp-contract=off', '-fno-math-errno', '-fopenmp-simd',
  '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes',
  language: 'c',
)

lua = dependency('lua5.4', 'lua-5.4', 'lua54', 'lua', version: ['>=5.4', '<5.5'])
src = include_directories('src')

subdir('src/platform')
subdir('src/core')
subdir('src/expr')
subdir('src/draw')
subdir('src/bind')
subdir('src/host')

features = {
  'cairo': cairo.found(),
  'openmp': has_threads,
  'quad': has_quad,
  'vector_math': has_vector_math,
}
summary(features, section: 'Features', bool_yn: true)
present = []
foreach name, found : features
  present += found ? [name] : []
endforeach

ife = executable(
  'ife', host_sources,
  c_args: '-DIFE_FEATURES="@0@"'.format(' '.join(present)),
  include_directories: src, dependencies: host_dependencies, install: true,
)
subdir('tests')

# The binary needs none of these: its help and its lessons are compiled in.
doc_folder = get_option('datadir') / 'doc' / 'ife'
install_man('docs/ife.1')
install_data('LICENSE', 'README.md', install_dir: doc_folder)
install_subdir('docs', install_dir: doc_folder, exclude_files: 'ife.1')
install_subdir('examples', install_dir: doc_folder)
