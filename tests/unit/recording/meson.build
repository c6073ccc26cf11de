test(
  'recording',
  executable('test_recording', 'test_recording.c', dependencies: [unit_dep, recording_dep, sndfile]),
  suite: 'unit',
  timeout: 300,
)
