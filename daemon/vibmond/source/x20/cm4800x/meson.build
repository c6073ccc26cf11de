cm4800x_samples = files('samples.c')
driver_sources += cm4800x_samples
driver_sources += files(
  'burst.c',
  'continuous.c',
  'device.c',
  'driver.c',
  'exchange.c',
  'settings.c',
)
