tests_include = include_directories('.')

subdir('unit')
subdir('sim')
subdir('system')
