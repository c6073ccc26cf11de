# A unit test is one file that defines test_suite(), linked with this main().
unit_dep = declare_dependency(
  link_with: static_library('unit', 'main.c', dependencies: check),
  include_directories: tests_include,
  dependencies: [check, libm, base_dep],
)

subdir('segment')
subdir('json')
subdir('dsp')
subdir('analysis')
subdir('diagnosis')
subdir('statistics')
subdir('state')
subdir('config')
subdir('recording')
subdir('fieldbus')
subdir('source')
subdir('daemon')
subdir('tool')
subdir('simulator')
if has_gateway
  subdir('gateway')
endif
subdir('protection')
