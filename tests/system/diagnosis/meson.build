test(
  'diagnosis',
  python,
  args: pytest + [meson.current_source_dir()],
  env: system_env,
  suite: 'system',
  timeout: 900,
)
