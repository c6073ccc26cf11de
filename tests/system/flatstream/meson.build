# Half of each of these runs over Modbus.
if not libmodbus.found()
  subdir_done()
endif

# For these the simulator computes a module's values, and has to keep up with the clock.
alone = ['cm4810_divisors', 'cm4810_values']

foreach name, suites : {
  'cm4800x_bursts': ['flatstream'],
  'cm4800x_check': ['flatstream'],
  'cm4800x_faults': ['flatstream'],
  'cm4800x_minute': ['flatstream', 'slow'],
  'cm4800x_samples': ['flatstream'],
  'cm4810_buffers': ['flatstream', 'slow'],
  'cm4810_divisors': ['flatstream'],
  'cm4810_faults': ['flatstream'],
  'cm4810_values': ['flatstream'],
  'cmr111_flash': ['flatstream'],
  'cmr111_points': ['flatstream'],
  'x20_links': ['flatstream', 'threads'],
  'x20_modules_check': ['flatstream'],
  'x20_socket_errors': ['flatstream'],
}
  test(
    name,
    python,
    args: pytest + files('test_@0@.py'.format(name)),
    env: system_env,
    depends: [vibmond, vibmonctl, x20sim],
    suite: suites,
    # The others mostly wait too, and can do so beside the longest.
    priority: { 'cm4800x_minute': 1 }.get(name, name in alone ? -1 : 0),
    is_parallel: name not in alone,
    timeout: 600,
  )
endforeach
