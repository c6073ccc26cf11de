vibmond_include = include_directories('.')

subdir('source')
