# The AVX-512 kernels' source, for a CPU that cannot run their instructions.
kernels_wide = static_library(
  'kernels_wide',
  files('../../../lib/dsp/kernels.c'),
  c_args: ['-DKERNELS=kernels_wide', '-DKERNELS_NAME="wide"', '-DLANES=16', '-Wno-psabi'],
  dependencies: base_dep,
)

foreach name : ['kernels', 'ratio', 'spectrum']
  test(
    'dsp_' + name,
    executable(
      'test_' + name,
      'test_@0@.c'.format(name),
      link_with: kernels_wide,
      dependencies: [unit_dep, dsp_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach
