# Only Clang can link this: tests/fuzz/run builds it.
executable(
  'text', 'text.c', runtime_sources,
  include_directories: src, dependencies: bind, link_args: '-fsanitize=fuzzer',
  build_by_default: false,
)
