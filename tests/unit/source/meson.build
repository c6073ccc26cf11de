foreach name : ['iio_loss', 'iio_rate_meter', 'iio_scan', 'iio_timestamps', 'iio_wire', 'motor']
  program = executable(
    'test_' + name,
    'test_@0@.c'.format(name),
    dependencies: [unit_dep, source_logic_dep],
  )
  test(name, program, env: {'CK_EXCLUDE_TAGS': 'slow'}, suite: 'unit', timeout: 300)
  if name in ['iio_loss', 'iio_timestamps']
    test(name + '_month', program, env: {'CK_INCLUDE_TAGS': 'slow'}, suite: 'slow', timeout: 900)
  endif
endforeach
