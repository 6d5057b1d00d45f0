cmocka = dependency('cmocka', required: get_option('tests'))
foreach subject : cmocka.found() ? ['gauss', 'job', 'tridiagonal', 'proc', 'range', 'tape'] : []
  test_programs += executable(
    'test_' + subject, 'test_' + subject + '.c',
    include_directories: src, dependencies: [bind, cmocka],
  )
endforeach
