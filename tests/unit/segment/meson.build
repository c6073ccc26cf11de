writer_dep = declare_dependency(
  link_with: static_library('writer', 'writer.c', dependencies: daemon_dep),
  include_directories: include_directories('.'),
  dependencies: [daemon_dep, vibmon_dep],
)

segment_stress = executable('stress', 'stress.c', dependencies: writer_dep)

# The suite `plain` cannot run under a sanitizer or an emulator.
foreach name, suites : { 'reading': ['unit', 'threads'], 'damage': ['unit'], 'real_time': ['plain'] }
  test(
    'segment_' + name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, writer_dep]),
    suite: suites,
    timeout: 300,
  )
endforeach
