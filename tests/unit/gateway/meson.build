foreach name : ['address', 'tiers']
  test(
    'gateway_' + name,
    executable('test_' + name, 'test_@0@.c'.format(name), dependencies: [unit_dep, gateway_dep]),
    env: { 'TRENDS_FIXTURE': meson.current_source_dir() / 'version-1.trends' },
    suite: 'unit',
    timeout: 600,
  )
endforeach
