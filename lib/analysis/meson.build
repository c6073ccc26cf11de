analysis_dep = declare_dependency(
  link_with: static_library(
    'analysis',
    'derived.c',
    'settings.c',
    dependencies: [dsp_dep, libm],
  ),
  dependencies: [dsp_dep, libm],
)
