test(
  'diagnosis',
  python,
  args: pytest + [meson.current_source_dir()],
  env: system_env,
  suite: 'slow',
  timeout: 900,
)
