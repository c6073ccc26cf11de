analysis_dep = declare_dependency(
  link_with: static_library(
    'analysis',
    'band.c',
    'channel.c',
    'derived.c',
    'evaluation.c',
    'faults.c',
    'intake.c',
    'settings.c',
    'signals.c',
    'spectra.c',
    'speed_log.c',
    'validity.c',
    'window.c',
    dependencies: [diagnosis_dep, dsp_dep, libm],
  ),
  dependencies: [diagnosis_dep, dsp_dep, libm],
)
