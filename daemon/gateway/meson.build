gateway_needs = [vibmon_dep, config_dep, microhttpd, mosquitto, sqlite, libsystemd, threads]
gateway_needs += [json_records_dep, libm]
gateway_args = ['-DDYGRAPHS_PATH="@0@"'.format(get_option('dygraphs'))]
gateway_sources = files(
  'follower.c',
  'http/address.c',
  'http/captures.c',
  'http/exposition.c',
  'http/groups.c',
  'http/metrics.c',
  'http/page.c',
  'http/request.c',
  'http/server.c',
  'http/status.c',
  'http/trend.c',
  'json_text.c',
  'log.c',
  'mqtt/backlog.c',
  'mqtt/link.c',
  'mqtt/mqtt.c',
  'mqtt/settings.c',
  'options.c',
  'settings.c',
  'sinks.c',
  'trends/database.c',
  'trends/store.c',
  'trends/tiers.c',
  'trends/trends.c',
)

subdir('page')
gateway_sources += custom_target(
  input: page_files,
  output: 'page_files.c',
  command: [find_program('http/embed.py'), '@OUTPUT@', '@INPUT@'],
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
