foreach name : ['iio_loss', 'iio_rate_meter', 'iio_scan', 'iio_timestamps', 'iio_wire', 'motor']
  test(
    name,
    executable('test_' + name, 'test_' + name + '.c', dependencies: [unit_dep, source_logic_dep]),
    suite: 'unit',
    timeout: 300,
  )
endforeach
