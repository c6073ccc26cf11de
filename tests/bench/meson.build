if has_gateway
  executable('trend_wear', 'trend_wear.c', dependencies: gateway_dep, build_by_default: false)
endif
