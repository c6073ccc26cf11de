driver_sources += files(
  'buffers.c',
  'cyclic.c',
  'divisors.c',
  'driver.c',
  'plan.c',
  'registers.c',
  'settings.c',
  'upload.c',
  'values.c',
)
