# Every question about the system, the compiler and the linker is asked here. The sources see only
# the answers, as IFE_ macros, and do without whatever is missing.
threads = dependency('threads')
libm = cc.find_library('m', required: false)
iconv = dependency('iconv')
# GSL's CBLAS defines only cblas_ names, so it cannot displace the Fortran BLAS that LAPACK calls.
gsl = dependency('gsl', version: '>=2.2')
gnu = '#define _GNU_SOURCE\n'

has_affinity = cc.has_function('sched_getaffinity', prefix: gnu + '#include <sched.h>')
has_wrap = cc.has_link_argument('-Wl,--wrap=malloc')

# Only glibc runs .preinit_array, before the libraries' own initialisers.
has_preinit = cc.has_header_symbol('stdlib.h', '__GLIBC__')

has_clones = cc.get_id() == 'gcc' and cc.links(
  '''__attribute__((target_clones("avx512f", "avx2", "default"))) static int f(void) { return 0; }
  int main(void) { return f(); }''',
  name: 'kernels for several instruction sets',
)

# erfc is among the last that libmvec gained, in glibc 2.35.
mvec = cc.find_library('mvec', required: false)
has_vector_math = get_option('vector_math').require(
  cc.get_id() == 'gcc' and mvec.found() and cc.has_function('_ZGVdN4v_erfc', dependencies: [mvec, libm]),
  error_message: 'it needs GCC and glibc 2.35 on x86-64',
).allowed()
vector_math = has_vector_math ? mvec : declare_dependency()

# The option keeps OpenMP's name, as OMP_NUM_THREADS does; the threads are POSIX threads.
has_threads = get_option('openmp').allowed()

# IEEE binary128 is long double on aarch64 Linux, and libquadmath's __float128 on x86-64.
quad_is_long_double = cc.get_define('__LDBL_MANT_DIG__') == '113'
quadmath = declare_dependency()
has_quadmath = false
if get_option('quad').allowed() and not quad_is_long_double
  # The header is in GCC's own folder, which Clang can find but does not search.
  header = run_command(cc.cmd_array(), '-print-file-name=include/quadmath.h', check: false)
  quadmath = declare_dependency(
    compile_args: '-idirafter' + import('fs').parent(header.stdout().strip()),
    dependencies: cc.find_library('quadmath', required: false),
  )
  has_quadmath = cc.has_function('sqrtq', prefix: '#include <quadmath.h>', dependencies: quadmath)
endif
has_quad = get_option('quad').require(
  quad_is_long_double or has_quadmath,
  error_message: 'it needs libquadmath, or a long double of 113 bits',
).allowed()

foreach macro, found : {
  'IFE_AFFINITY': has_affinity,
  'IFE_CLONES': has_clones,
  'IFE_HUGE_PAGES': cc.has_header_symbol('sys/mman.h', 'MADV_HUGEPAGE', prefix: gnu),
  'IFE_PREINIT': has_preinit,
  'IFE_PROC': host_machine.system() == 'linux',
  'IFE_QUADMATH': has_quadmath,
  'IFE_THREADS': has_threads,
  'IFE_VECTOR_MATH': has_vector_math,
}
  add_project_arguments(found ? ['-D' + macro] : [], language: 'c')
endforeach

# Clang warns of each `omp simd` loop that it leaves scalar, as it must those that call libm.
add_project_arguments(cc.get_id() == 'clang' ? ['-Wno-pass-failed'] : [], language: 'c')

platform = declare_dependency(
  link_with: static_library(
    'platform', 'pages.c', 'proc.c', 'threads.c',
    include_directories: src, dependencies: [libm, threads],
  ),
  dependencies: [libm, threads],
)
