diagnosis_dep = declare_dependency(
  link_with: static_library(
    'diagnosis',
    'demodulator.c',
    'diagnosis.c',
    'family.c',
    'hump.c',
    'lines.c',
    'machine.c',
    'order_spectra.c',
    'verdict.c',
    # A square root that may set errno cannot be vectorised.
    c_args: '-fno-math-errno',
    override_options: ['optimization=3'],
    dependencies: [dsp_dep, libm],
  ),
  dependencies: [dsp_dep, libm],
)
