# Headers are included by folder, as "dsp/spectrum.h"; the public one as <vibmon.h>.
lib_include = include_directories('.', 'vibmon')

# A folder depends only on those above it.
subdir('base')
subdir('segment')
subdir('vibmon')
subdir('json')
subdir('dsp')
subdir('diagnosis')
subdir('analysis')
subdir('protection')
subdir('statistics')
subdir('state')
subdir('config')
subdir('recording')
subdir('fieldbus')
subdir('can')
subdir('serial')
