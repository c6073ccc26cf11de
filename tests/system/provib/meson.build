foreach name : ['commissioning', 'config', 'faults', 'variants']
  test(
    'provib_' + name,
    python,
    args: pytest + files('test_provib_@0@.py'.format(name)),
    env: system_env,
    suite: name == 'faults' ? ['system', 'threads'] : 'system',
    # The simulated sensors keep real time, and lose samples if they wait for the processor.
    is_parallel: name not in ['faults', 'variants'],
    priority: name in ['faults', 'variants'] ? -1 : 0,
    timeout: 600,
  )
endforeach
