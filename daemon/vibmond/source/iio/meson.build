driver_sources += files(
  'attributes.c',
  'board.c',
  'capture.c',
  'chatter.c',
  'inputs.c',
  'intake.c',
  'output.c',
  'rate.c',
  'remark.c',
  'settings.c',
)
driver_deps += libiio
driver_args += '-DHAVE_IIO'
