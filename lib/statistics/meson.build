statistics_deps = [base_dep, libm]

statistics_dep = declare_dependency(
  link_with: static_library(
    'vibmon-statistics',
    'default_edges.c',
    'statistics.c',
    dependencies: statistics_deps,
  ),
  dependencies: statistics_deps,
)
