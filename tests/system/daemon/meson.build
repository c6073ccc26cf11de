vibmond_with_levers = executable(
  'vibmond_with_levers',
  'levers.c',
  objects: vibmond.extract_objects('main.c'),
  dependencies: daemon_dep.as_link_whole(),
  link_args: '-Wl,--wrap=clock_gettime,--wrap=group_new,--wrap=channel_feed',
)

foreach name, suites : {
  'accounts': ['system'],
  'commands': ['system', 'threads'],
  'library': ['plain'],
  'life': ['system', 'threads'],
  'reload': ['system', 'threads'],
}
  test(
    'daemon_' + name,
    python,
    args: pytest + files('test_daemon_@0@.py'.format(name)),
    env: system_env,
    depends: [vibmond_with_levers, segment_stress],
    suite: suites,
    timeout: 900,
  )
endforeach

# It takes minutes of processor time, so only `meson test --benchmark soak` runs it.
benchmark(
  'soak',
  python,
  args: pytest + ['-s', files('test_daemon_soak.py')],
  env: system_env,
  timeout: 7200,
)
