test(
  'config_check',
  python,
  args: [pytest, files('test_config_check.py')],
  env: system_env,
  depends: vibmond,
  suite: 'system',
  timeout: 300,
)
