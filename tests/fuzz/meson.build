# A target is fuzz_NAME.c, the seeds in seeds/NAME, perhaps NAME.dict, and a row here.
# Its runs take about three seconds. An ordinary build only replays the seeds.
fuzz_targets = {
  'config': {'runs': 5000, 'with': daemon_dep},
  'flatstream': {'runs': 30000, 'with': fieldbus_dep},
}

has_libfuzzer = get_option('libfuzzer')
if has_libfuzzer
  fuzz_dep = declare_dependency(link_args: '-fsanitize=fuzzer')
else
  fuzz_dep = declare_dependency(link_with: static_library('replay', 'replay.c'))
endif

foreach name, target : fuzz_targets
  program = executable(
    'fuzz_' + name,
    'fuzz_@0@.c'.format(name),
    include_directories: tests_include,
    dependencies: [fuzz_dep, target['with']],
  )
  test(
    'fuzz_' + name,
    python,
    args: [files('run.py'), program, name, has_libfuzzer ? '-runs=@0@'.format(target['runs']) : []],
    suite: 'fuzz',
    timeout: 600,
  )
endforeach
