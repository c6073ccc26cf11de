foreach name : ['flatstream', 'flatstream_faults']
  test(
    name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, fieldbus_dep]),
    suite: ['unit', 'flatstream'],
    timeout: 300,
  )
endforeach
