state_deps = [base_dep, statistics_dep, zlib]

state_dep = declare_dependency(
  link_with: static_library(
    'vibmon-state',
    'alarms.c',
    'container.c',
    'directory.c',
    'files.c',
    'points.c',
    'records.c',
    'references.c',
    'state.c',
    dependencies: state_deps,
  ),
  dependencies: state_deps,
)
