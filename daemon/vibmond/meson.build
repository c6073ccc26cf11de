vibmond_include = include_directories('.')

subdir('source')

daemon_deps = [drivers_dep, protection_dep, segment_dep, state_dep, statistics_dep, libsystemd, threads]

# All but main(), so that tests can link the parts.
daemon_dep = declare_dependency(
  link_with: static_library(
    'daemon',
    'acquisition/device_command.c',
    'acquisition/inputs.c',
    'acquisition/readings.c',
    'acquisition/samples.c',
    'acquisition/source.c',
    'acquisition/tachometer.c',
    'acquisition/watch.c',
    'channel/analyse.c',
    'channel/pool.c',
    'channel/queue.c',
    'channel/references.c',
    'channel/task.c',
    'control/alarm_commands.c',
    'control/commands.c',
    'control/meter_commands.c',
    'control/packet.c',
    'control/permission.c',
    'control/reference_commands.c',
    'control/server.c',
    'control/speed_command.c',
    'control/statistics_commands.c',
    'folder.c',
    'group.c',
    'group_statistics.c',
    'log.c',
    'monitor.c',
    'observer.c',
    'protect/alarm_log.c',
    'protect/announce.c',
    'protect/guard.c',
    'protect/meter_run.c',
    'protect/meter_task.c',
    'protect/output.c',
    'protect/protection.c',
    'protect/protection_init.c',
    'service/load.c',
    'service/options.c',
    'service/service.c',
    'service/tuning.c',
    'setup.c',
    'setup_init.c',
    'shm/directory.c',
    'shm/plan.c',
    'shm/records.c',
    'shm/segment.c',
    'speed.c',
    'status.c',
    'store.c',
    'thread.c',
    'warnings.c',
    dependencies: daemon_deps,
  ),
  dependencies: daemon_deps,
)

# The drivers call back into the daemon, so the linker must see all of it.
vibmond = executable('vibmond', 'main.c', dependencies: daemon_dep.as_link_whole(), install: true)
