test(
  'x20sim stream',
  executable(
    'test_x20sim_stream',
    'test_stream.c',
    sim_stream,
    include_directories: include_directories('../../sim'),
    dependencies: unit_dep,
  ),
  suite: 'flatstream',
)
