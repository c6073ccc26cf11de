project(
  'vibmon',
  'c',
  version: '0.1.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-D_TIME_BITS=64',
  '-DVIBMON_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wshadow',
    '-Wformat=2',
    '-Wundef',
    '-Wvla',
    '-Wwrite-strings',
    '-Wmissing-prototypes',
    '-Wstrict-prototypes',
    '-Wno-missing-field-initializers',
    '-Wno-format-truncation',
    '-Wno-tsan',
  ),
  language: 'c',
)

libm = cc.find_library('m')
threads = dependency('threads')
libsystemd = dependency('libsystemd')
fftw = dependency('fftw3f')
libconfig = dependency('libconfig')
sndfile = dependency('sndfile')
json_c = dependency('json-c')
ncurses = dependency('ncursesw')
zlib = dependency('zlib')
libiio = dependency('libiio', version: '< 1.0', required: get_option('iio'))
libmodbus = dependency('libmodbus', required: get_option('modbus'))
microhttpd = dependency('libmicrohttpd', required: get_option('gateway'))
sqlite = dependency('sqlite3', required: get_option('gateway'))
mosquitto = dependency('libmosquitto', required: get_option('gateway'))
has_gateway = microhttpd.found() and mosquitto.found() and sqlite.found()
check = dependency('check', required: get_option('tests'))

subdir('lib')
subdir('daemon')
subdir('conf')
subdir('docs')
subdir('systemd')
if check.found()
  subdir('tests')
endif
