foreach name : ['config_values', 'config_errors', 'config_forms', 'config_limits']
  test(
    name,
    executable(
      'test_' + name,
      'test_@0@.c'.format(name),
      'parse.c',
      dependencies: [unit_dep, config_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach
