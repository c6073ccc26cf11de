test(
  'nva65_usage',
  python,
  args: pytest + files('test_nva65_usage.py'),
  env: system_env,
  suite: 'system',
  timeout: 300,
)

# Each starts the emulated machine once.
foreach name, tests : {
  'nva65_on_vcan': files('test_nva65_commissioning.py', 'test_nva65_source.py'),
  'nva65_faults_on_vcan': files('test_nva65_faults.py'),
}
  test(name, python, args: pytest + tests, env: system_env, suite: ['rig', 'plain'], timeout: 3600)
endforeach
