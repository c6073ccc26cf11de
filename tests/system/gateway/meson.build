gateway_suites = {
  'usage': ['system'],
  'http': ['system', 'threads'],
  'trends': ['system', 'threads'],
  'prometheus': ['slow'],
  'page': ['slow'],
}

foreach name, suites : gateway_suites
  test(
    'gateway_' + name,
    python,
    args: [pytest, files('test_gateway_@0@.py'.format(name))],
    env: system_env,
    suite: suites,
    timeout: 900,
  )
endforeach
