foreach name, suites : {
  'alarms': ['system', 'threads'],
  'captures': ['system', 'threads'],
  'config': ['system'],
  'fixtures': ['system'],
  'outputs': ['system'],
}
  test(
    'protection_' + name,
    python,
    args: pytest + files('test_protection_@0@.py'.format(name)),
    env: system_env,
    suite: suites,
    timeout: 900,
  )
endforeach
