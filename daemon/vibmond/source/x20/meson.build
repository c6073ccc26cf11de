driver_sources += files(
  'greeting.c',
  'link.c',
  'link_settings.c',
  'module.c',
  'slots.c',
  'socket_answers.c',
  'socket_link.c',
)
driver_deps += [fieldbus_dep, threads]

if libmodbus.found()
  driver_sources += files('modbus_client.c', 'modbus_image.c', 'modbus_link.c')
  driver_deps += libmodbus
  driver_args += '-DHAVE_MODBUS'
endif

subdir('cm4800x')
subdir('cm4810')
subdir('cmr111')
