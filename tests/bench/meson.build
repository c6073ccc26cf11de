if has_gateway
  executable('trend_wear', 'trend_wear.c', dependencies: gateway_dep, build_by_default: false)
endif

executable('cost', 'cost.c', dependencies: analysis_dep)
executable('client', 'client.c', dependencies: [vibmon_dep, libm, threads])

test(
  'bench_peers',
  python,
  args: pytest + files('test_bench_peers.py'),
  env: system_env,
  suite: 'system',
  timeout: 300,
)
