foreach name, suites : { 'queue': ['unit', 'threads'], 'pool': ['unit', 'threads'], 'tachometer': ['unit'] }
  test(
    name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, daemon_dep]),
    suite: suites,
    timeout: 300,
  )
endforeach
