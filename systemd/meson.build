prefix = get_option('prefix')
libexecdir = prefix / get_option('libexecdir') / 'vibmon'

units = ['vibmond.service']
if has_gateway
  units += 'vibmon-gateway.service'
  install_data(
    'vibmon-gateway.sysusers',
    rename: 'vibmon-gateway.conf',
    install_dir: prefix / 'lib/sysusers.d',
  )
endif

foreach unit : units
  configure_file(
    input: unit + '.in',
    output: unit,
    configuration: { 'bindir': prefix / get_option('bindir'), 'libexecdir': libexecdir },
    install_dir: prefix / 'lib/systemd/system',
  )
endforeach

install_data('vibmon.sysusers', rename: 'vibmon.conf', install_dir: prefix / 'lib/sysusers.d')
install_data('90-vibmon.rules', install_dir: prefix / 'lib/udev/rules.d')
install_data('reclaim-segment', install_dir: libexecdir, install_mode: 'rwxr-xr-x')

meson.add_install_script('../scripts/finish-install', files('../conf/vibmon.conf'))
