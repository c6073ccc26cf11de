if has_gateway
  test(
    'mqtt',
    python,
    args: pytest + files('test_mqtt.py'),
    env: system_env,
    suite: ['system', 'threads'],
    timeout: 600,
  )
endif
