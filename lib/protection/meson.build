protection_deps = [base_dep, analysis_dep, libm]

protection_dep = declare_dependency(
  link_with: static_library(
    'protection',
    'alarm.c',
    'axis.c',
    'baseline.c',
    'butterworth.c',
    'measure.c',
    'meter.c',
    'readout.c',
    dependencies: protection_deps,
  ),
  dependencies: protection_deps,
)
