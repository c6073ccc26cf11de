test(
  'vibmonctl_output',
  executable('test_output', 'test_output.c', dependencies: [unit_dep, vibmonctl_dep]),
  suite: 'unit',
  timeout: 300,
)
