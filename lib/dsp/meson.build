instruction_sets = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    'avx2': ['-mavx2', '-mfma'],
    'avx512': ['-mavx512f', '-mfma', '-mprefer-vector-width=512'],
  }
endif

dsp_kernels = []
foreach name, flags : instruction_sets
  dsp_kernels += static_library(
    'kernels_' + name,
    'kernels.c',
    c_args: flags + [
      '-DKERNELS=kernels_' + name,
      '-DKERNELS_NAME="@0@"'.format(name),
      # A square root that may set errno cannot be vectorised.
      '-fno-math-errno',
    ],
    override_options: ['optimization=3'],
    dependencies: base_dep,
  )
endforeach

dsp_dep = declare_dependency(
  link_with: static_library(
    'dsp',
    'analytic.c',
    'fft.c',
    'history.c',
    'kaiser.c',
    'kernels_choice.c',
    'moments.c',
    'ratio.c',
    'resampler.c',
    'shared.c',
    'spectrum.c',
    'tiles.c',
    link_with: dsp_kernels,
    dependencies: [base_dep, fftw, libm, threads],
  ),
  dependencies: [base_dep, libm],
)
