slow_disk = shared_module('slow_disk', 'slow_disk.c', name_prefix: '')

foreach name : ['state_kills', 'state_restart', 'state_disk']
  test(
    name,
    python,
    args: [pytest, files('test_@0@.py'.format(name))],
    env: system_env,
    depends: [vibmond, vibmonctl, slow_disk],
    suite: name == 'state_kills' ? 'slow' : 'system',
    timeout: 600,
  )
endforeach
