foreach name : ['flatstream', 'flatstream_faults']
  test(
    name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, fieldbus_dep]),
    suite: ['unit', 'flatstream'],
    timeout: 300,
  )
endforeach

test(
  'cm4800x_samples_unit',
  executable(
    'test_cm4800x_samples',
    'test_cm4800x_samples.c',
    cm4800x_samples,
    include_directories: vibmond_include,
    dependencies: unit_dep,
  ),
  suite: ['unit', 'flatstream'],
  timeout: 300,
)

foreach name : ['cm4810_plan', 'cm4810_values', 'cmr111_readings']
  test(
    name + '_unit',
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, drivers_dep]),
    suite: ['unit', 'flatstream'],
    timeout: 300,
  )
endforeach

foreach name : ['provib', 'provib_stream']
  test(
    name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, fieldbus_dep]),
    suite: 'unit',
    timeout: 300,
  )
endforeach

foreach name : ['canopen', 'nva65_sheet', 'nva65_trips']
  test(
    name,
    executable(
      'test_' + name,
      'test_@0@.c'.format(name),
      link_with: nva65sim_library,
      dependencies: [unit_dep, drivers_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach
