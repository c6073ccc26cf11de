test(
  'manual',
  python,
  args: pytest + files('test_manual.py'),
  env: system_env,
  suite: ['system', 'plain'],
  timeout: 600,
)
