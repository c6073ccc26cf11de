foreach name : ['state_records', 'state_format', 'state_directory']
  test(
    name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, state_dep]),
    workdir: meson.current_source_dir(),
    suite: 'unit',
    timeout: 300,
  )
endforeach
