foreach name : ['statistics', 'statistics_model']
  test(
    name,
    executable(
      'test_' + name,
      'test_@0@.c'.format(name),
      dependencies: [unit_dep, statistics_dep, analysis_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach
