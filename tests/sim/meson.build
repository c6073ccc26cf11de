# The simulator must not use lib/fieldbus: a misreading of the data sheets would then cancel out.
sim_stream = files('module/stream.c', 'module/stream_pack.c', 'module/stream_send.c')

x20sim = executable(
  'x20sim',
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
  'main.c',
  'module/cm4800x.c',
  'module/cmr111.c',
  'module/feed.c',
  'module/flash.c',
  'module/history.c',
  'module/module.c',
  'options.c',
  'parse.c',
  sim_stream,
  dependencies: [analysis_dep, recording_dep, base_dep, libm],
)
