embedded = custom_target(
  output: 'embedded.c',
  depfile: 'embedded.d',
  command: [find_program('../../scripts/embed'), meson.project_source_root(), '@OUTPUT@', '@DEPFILE@'],
)
host_sources = [files('main.c'), embedded]
host_dependencies = [bind, dependency('readline')]
