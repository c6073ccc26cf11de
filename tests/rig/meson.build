# They share what they download and build, which the first to ask makes.
foreach name : ['rig_kernel', 'rig_service', 'rig_packages', 'rig_gateway']
  test(
    name,
    python,
    args: pytest + files('test_@0@.py'.format(name)),
    env: system_env,
    suite: ['rig', 'plain'],
    priority: 10,
    timeout: 3600,
  )
endforeach
