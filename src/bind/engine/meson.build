# The engine is everything that is written over `real`.
engine_sources = core_sources + evaluate_sources + files(
  'basis.c',
  'coefficient.c',
  'eigs.c',
  'engine.c',
  'errors.c',
  'evolve.c',
  'formula.c',
  'model.c',
  'request.c',
  'sample.c',
  'solution.c',
  'solve.c',
  'task.c',
)

lapack = dependency('lapack', required: false)
if not lapack.found()
  lapack = cc.find_library('lapack')
endif
openmp = dependency('openmp', required: get_option('openmp'))
engine_dependencies = [lua, libm, lapack, openmp]
engine_arguments = []

if cc.links('__attribute__((target_clones("avx512f", "avx2", "default"))) static int f(void) { return 0; } int main(void) { return f(); }', name: 'kernels for several instruction sets')
  engine_arguments += '-DIFE_CLONES'
endif

# erfc is among the last that libmvec gained, in glibc 2.35.
mvec = cc.find_library('mvec', required: false)
vector_math = get_option('vector_math').require(
  cc.get_id() == 'gcc' and mvec.found() and cc.has_function('_ZGVdN4v_erfc', dependencies: [mvec, libm]),
  error_message: 'it needs GCC and glibc 2.35 on x86-64',
).allowed()
if vector_math
  engine_arguments += '-DIFE_VECTOR_MATH'
  engine_dependencies += mvec
endif

engine = static_library(
  'engine', engine_sources,
  c_args: engine_arguments, include_directories: src, dependencies: engine_dependencies,
)
engines = [engine]
quad_arguments = []

quadmath = cc.find_library('quadmath', has_headers: 'quadmath.h', required: get_option('quad'))
if quadmath.found()
  quad_names = custom_target(
    input: engine, output: 'quad_names.h', capture: true,
    command: [find_program('../../../scripts/quad-names'), '@INPUT@'],
  )
  engines += static_library(
    'engine_quad', engine_sources, quad_names,
    c_args: ['-DIFE_QUAD', '-include', quad_names.full_path()],
    include_directories: src, dependencies: engine_dependencies + quadmath,
  )
  quad_arguments = ['-DIFE_HAS_QUAD']
endif
