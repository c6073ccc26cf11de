foreach name : ['commissioning', 'config', 'faults', 'variants']
  test(
    'provib_' + name,
    python,
    args: pytest + files('test_provib_@0@.py'.format(name)),
    env: system_env,
    suite: name == 'faults' ? ['system', 'threads'] : 'system',
    timeout: 600,
  )
endforeach
