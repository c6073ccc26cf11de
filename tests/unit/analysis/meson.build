probe_dep = declare_dependency(
  link_with: static_library('probe', 'probe.c', dependencies: [unit_dep, analysis_dep]),
  dependencies: [unit_dep, analysis_dep, threads],
)

foreach name : ['bands', 'cycles', 'faults', 'fault_machines', 'filters', 'flags', 'resources', 'threads', 'values']
  test(
    'channel_' + name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: probe_dep),
    suite: name == 'threads' ? ['unit', 'threads'] : 'unit',
    timeout: 600,
  )
endforeach
