# What needs neither a device nor the daemon, and so has unit tests.
source_logic_dep = declare_dependency(
  link_with: static_library(
    'source_logic',
    'iio/loss.c',
    'iio/rate_meter.c',
    'iio/scan.c',
    'iio/wire.c',
    'motor.c',
    include_directories: vibmond_include,
    dependencies: [base_dep, libm],
  ),
  include_directories: vibmond_include,
  dependencies: [base_dep, libm],
)

# A driver in a folder of its own adds to these.
driver_sources = files('drivers.c', 'file.c', 'pacer.c', 'simulator.c')
driver_deps = [source_logic_dep, config_dep, analysis_dep, recording_dep]
driver_args = []

if libiio.found()
  subdir('iio')
endif

subdir('nva65')
subdir('provib')
subdir('x20')

drivers_dep = declare_dependency(
  link_with: static_library(
    'drivers',
    driver_sources,
    c_args: driver_args,
    dependencies: driver_deps,
  ),
  dependencies: driver_deps,
)
