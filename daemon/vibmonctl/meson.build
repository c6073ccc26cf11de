vibmonctl_needs = [vibmon_dep, analysis_dep, config_dep, recording_dep, json_c, libm]

# All but main(), so that the unit tests can link it.
vibmonctl_dep = declare_dependency(
  link_with: static_library(
    'vibmonctl',
    'command_line.c',
    'commands/device.c',
    'commands/get.c',
    'commands/histogram.c',
    'commands/latch.c',
    'commands/learn.c',
    'commands/minmax.c',
    'commands/reference.c',
    'commands/reset.c',
    'commands/speed.c',
    'commands/status.c',
    'commands/watch.c',
    'connection.c',
    'help.c',
    'option_value.c',
    'output/format.c',
    'output/json.c',
    'output/message.c',
    'output/report.c',
    'output/table.c',
    'output/terminal.c',
    'selection.c',
    'speeds.c',
    'statistics.c',
    'suggestion.c',
    dependencies: vibmonctl_needs,
  ),
  include_directories: '.',
  dependencies: vibmonctl_needs,
)

vibmonctl = executable('vibmonctl', 'main.c', dependencies: vibmonctl_dep, install: true)
