tests_include = include_directories('.')

# Debian's NumPy and pytest belong to its own interpreter, which need not be the first on PATH.
python = find_program('/usr/bin/python3', 'python3')
pytest = ['-B', '-m', 'pytest', '-q', '-rs', '-p', 'no:cacheprovider']
system_env = {
  'VIBMON_BUILD': meson.project_build_root(),
  'PYTHONPATH': meson.project_source_root() / 'tests',
}

subdir('sim')
subdir('unit')
subdir('abi')
subdir('fuzz')
subdir('system')
subdir('rig')
subdir('bench')
