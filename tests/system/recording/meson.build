foreach name : ['forms', 'faults', 'as_saved', 'report']
  test(
    'recording_' + name,
    python,
    args: [pytest, files('test_recording_@0@.py'.format(name))],
    env: system_env,
    suite: 'system',
    timeout: 600,
  )
endforeach
