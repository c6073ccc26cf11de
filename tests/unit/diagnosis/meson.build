rig_dep = declare_dependency(
  link_with: static_library('rig', 'rig.c', dependencies: diagnosis_dep),
  dependencies: [unit_dep, diagnosis_dep],
)

foreach name : ['machines', 'states']
  test(
    'diagnosis_' + name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: rig_dep),
    suite: 'unit',
    timeout: 900,
  )
endforeach
