driver_sources += files('command.c', 'device.c', 'driver.c', 'points.c', 'settings.c', 'trips.c')
driver_deps += can_dep
