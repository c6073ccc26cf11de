segment_file_dep = declare_dependency(
  link_with: static_library(
    'segment_file',
    'segment_file.c',
    c_args: '-DFIXTURE_PATH="@0@"'.format(meson.current_source_dir() / 'version-1.segment.gz'),
    dependencies: [base_dep, zlib],
  ),
)

executable('make_fixture', 'make_fixture.c', dependencies: [daemon_dep, zlib])

test(
  'segment_fixture',
  executable(
    'test_fixture',
    'test_fixture.c',
    dependencies: [unit_dep, segment_file_dep, vibmon_dep],
  ),
  suite: 'unit',
  timeout: 300,
)
