driver_sources += files('command.c', 'device.c', 'driver.c', 'flash.c', 'readings.c', 'records.c')
