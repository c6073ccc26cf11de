fieldbus_dep = declare_dependency(
  link_with: static_library(
    'fieldbus',
    'flatstream.c',
    'flatstream_packer.c',
    'flatstream_receiver.c',
    'flatstream_sender.c',
    'provib.c',
    'provib_boundary.c',
    'provib_frames.c',
    'provib_stream.c',
    dependencies: [base_dep, libm],
  ),
  dependencies: [base_dep, libm],
)
