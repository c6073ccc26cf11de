subdir('vibmond')
subdir('vibmonctl')
if has_gateway
  subdir('gateway')
endif
