fieldbus_dep = declare_dependency(
  link_with: static_library(
    'fieldbus',
    'canopen.c',
    'canopen_sdo.c',
    'flatstream.c',
    'flatstream_packer.c',
    'flatstream_receiver.c',
    'flatstream_sender.c',
    'nva65_settings.c',
    'nva65_values.c',
    'provib.c',
    'provib_boundary.c',
    'provib_frames.c',
    'provib_stream.c',
    dependencies: [base_dep, libm],
  ),
  dependencies: [base_dep, libm],
)
