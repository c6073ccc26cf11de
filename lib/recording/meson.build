recording_dep = declare_dependency(
  link_with: static_library(
    'recording',
    'recording.c',
    'sound_file.c',
    'write_wav.c',
    dependencies: [base_dep, sndfile, libm, threads],
  ),
  dependencies: base_dep,
)
