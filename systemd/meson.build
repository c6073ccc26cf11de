configure_file(
  input: 'vibmond.service.in',
  output: 'vibmond.service',
  configuration: { 'bindir': get_option('prefix') / get_option('bindir') },
  install_dir: get_option('prefix') / 'lib/systemd/system',
)
