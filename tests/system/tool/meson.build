foreach name : ['usage', 'analyze', 'values', 'statistics', 'plots', 'top']
  test(
    'vibmonctl_' + name,
    python,
    args: [pytest, files('test_vibmonctl_@0@.py'.format(name))],
    env: system_env,
    suite: 'system',
    timeout: 600,
  )
endforeach
