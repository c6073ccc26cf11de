# The target puts the mapping on the heap, where ASan sees a read past its end.
fuzzed_client_dep = declare_dependency(
  sources: libvibmon_sources,
  link_args: '-Wl,--wrap=mmap64,--wrap=munmap',
  dependencies: [segment_dep, segment_file_dep, libm, threads],
)

# A target is fuzz_NAME.c, the seeds in seeds/NAME, perhaps NAME.dict, and a row here.
# Its runs take about three seconds. An ordinary build only replays the seeds.
fuzz_targets = {
  'canopen': {'runs': 10000, 'with': fieldbus_dep},
  'command': {'runs': 1500, 'with': daemon_dep},
  'config': {'runs': 5000, 'with': daemon_dep},
  'flatstream': {'runs': 10000, 'with': fieldbus_dep},
  'process_image': {'runs': 10000, 'with': drivers_dep},
  'segment': {'runs': 1500, 'with': fuzzed_client_dep},
  'state': {'runs': 3000, 'with': state_dep},
  'table': {'runs': 3000, 'with': recording_dep},
  'provib': {'runs': 1000, 'with': fieldbus_dep},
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
