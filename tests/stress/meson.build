# The binary's own objects, with faults.c between them and these functions.
wrapped = []
foreach name : ['malloc', 'calloc', 'realloc', 'luaL_openlibs', 'interrupt_poll', 'rl_callback_handler_install']
  wrapped += '-Wl,--wrap=' + name
endforeach
test_programs += executable(
  'faulty_ife', 'faults.c',
  objects: ife.extract_all_objects(recursive: false),
  dependencies: host_dependencies, link_args: wrapped,
)
