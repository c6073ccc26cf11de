foreach name : ['alarm', 'meter_timing', 'meter_values']
  test(
    name,
    executable(
      'test_' + name,
      'test_@0@.c'.format(name),
      'bench.c',
      dependencies: [unit_dep, protection_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach
