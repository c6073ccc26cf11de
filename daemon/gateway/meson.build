gateway_needs = [vibmon_dep, config_dep, microhttpd, sqlite, json_c, libsystemd, threads, libm]
gateway_args = []
gateway_sources = files(
  'follower.c',
  'http/address.c',
  'json/records.c',
  'json/value.c',
  'log.c',
  'options.c',
  'settings.c',
  'sinks.c',
)

# All but main(), so that the unit tests can link it.
gateway_dep = declare_dependency(
  link_with: static_library(
    'vibmon-gateway',
    gateway_sources,
    c_args: gateway_args,
    dependencies: gateway_needs,
  ),
  include_directories: '.',
  dependencies: gateway_needs,
)

gateway = executable('vibmon-gateway', 'main.c', dependencies: gateway_dep, install: true)
