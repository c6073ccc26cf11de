# Each with its suite. Faults take their time-outs in real time.
source_tests = {'file_source': 'system', 'simulator_source': 'system'}
source_test_programs = []

if libiio.found()
  source_tests += {
    'iio_boards': 'system',
    'iio_capture': 'system',
    'iio_recording': 'system',
    'iio_setup': 'system',
    'iio_faults': 'slow',
    'iiod_faults': 'slow',
  }
  source_test_programs += [
    executable('read_point', 'read_point.c', dependencies: vibmon_dep),
    # iiod loads it too, and has no sanitizer's runtime.
    shared_module(
      'kernel_habits',
      'kernel_habits.c',
      c_args: '-fno-sanitize=all',
      link_args: '-fno-sanitize=all',
    ),
  ]
endif

foreach name, suite : source_tests
  test(
    name,
    python,
    args: pytest + files('test_@0@.py'.format(name)),
    env: system_env,
    depends: source_test_programs,
    suite: suite,
    timeout: 600,
  )
endforeach
