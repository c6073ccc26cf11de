config_deps = [base_dep, analysis_dep, statistics_dep, libconfig, libm]

config_dep = declare_dependency(
  link_with: static_library(
    'vibmon-config',
    'arena.c',
    'bands.c',
    'channels.c',
    'config.c',
    'encoding.c',
    'equal.c',
    'histograms.c',
    'names.c',
    'normalise.c',
    'origin.c',
    'report.c',
    'sources.c',
    'speeds.c',
    'suggest.c',
    'table.c',
    'token.c',
    'value.c',
    dependencies: config_deps,
  ),
  dependencies: config_deps,
)
