# The simulator must not use lib/fieldbus: a misreading of the data sheets would then cancel out.
sim_stream = files('module/stream.c', 'module/stream_pack.c', 'module/stream_send.c')
sim_dependencies = [analysis_dep, recording_dep, base_dep, libm]

sim_library = static_library(
  'sim',
  'bus.c',
  'console.c',
  'knob.c',
  'link/areas.c',
  'link/controller.c',
  'link/link.c',
  'link/master.c',
  'link/master_receive.c',
  'link/modbus.c',
  'link/modbus_request.c',
  'link/socket.c',
  'module/cm4800x.c',
  'module/cm4810/analog.c',
  'module/cm4810/band.c',
  'module/cm4810/cm4810.c',
  'module/cm4810/measure.c',
  'module/cm4810/results.c',
  'module/cm4810/setup.c',
  'module/cm4810/upload.c',
  'module/cmr111.c',
  'module/feed.c',
  'module/flash.c',
  'module/logbook.c',
  'module/module.c',
  'options.c',
  'parse.c',
  sim_stream,
  dependencies: sim_dependencies,
)

x20sim = executable('x20sim', 'main.c', link_with: sim_library, dependencies: sim_dependencies)

subdir('nva65')

example_adapter = executable(
  'process-image-adapter',
  '../../docs/examples/process-image-adapter.c',
  'adapter_fieldbus.c',
  include_directories: include_directories('../../docs/examples'),
  link_with: sim_library,
  dependencies: sim_dependencies,
)
