embedded = custom_target(
  output: 'embedded.c',
  depfile: 'embedded.d',
  command: [find_program('../../scripts/embed'), meson.project_source_root(), '@OUTPUT@', '@DEPFILE@'],
)
runtime_sources = [files('runtime.c'), embedded]
host_sources = [
  files(
    'editor.c', 'main.c', 'memory_limits.c', 'output.c', 'progress.c', 'protected_call.c',
    'signals.c',
  ),
  runtime_sources,
]
host_dependencies = [bind, lapack, dependency('readline')]
