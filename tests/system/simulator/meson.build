test(
  'x20sim',
  python,
  args: pytest + [meson.current_source_dir()],
  env: system_env,
  depends: [x20sim, example_adapter],
  suite: 'flatstream',
  timeout: 600,
)
