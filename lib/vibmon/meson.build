libvibmon_sources = files(
  'alarms.c',
  'buffers.c',
  'client.c',
  'command.c',
  'description.c',
  'directory.c',
  'frame.c',
  'handles.c',
  'items.c',
  'listing.c',
  'text.c',
  'view.c',
)

# Closed software links this, so it may depend on nothing but libc.
libvibmon = shared_library(
  'vibmon',
  libvibmon_sources,
  dependencies: [segment_dep, threads],
  c_args: '-fno-semantic-interposition',
  link_args: [
    '-Wl,--version-script=' + meson.current_source_dir() / 'libvibmon.sym',
    '-Wl,-z,now',
  ],
  link_depends: 'libvibmon.sym',
  version: '1.0.0',
  install: true,
)

install_headers('vibmon.h')
import('pkgconfig').generate(libvibmon, description: 'Reads the values that vibmond publishes')

vibmon_dep = declare_dependency(link_with: libvibmon, dependencies: base_dep)
