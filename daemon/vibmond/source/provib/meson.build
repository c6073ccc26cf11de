driver_sources += files(
  'burst.c',
  'bus.c',
  'continuous.c',
  'driver.c',
  'poll.c',
  'samples.c',
  'settings.c',
)
driver_deps += [serial_dep, threads]
