test(
  'json_values',
  executable('test_json_values', 'test_json_values.c', dependencies: [unit_dep, json_dep]),
  suite: 'unit',
  timeout: 300,
)
