nva65sim_library = static_library(
  'nva65sim',
  'filters.c',
  'node.c',
  'objects.c',
  dependencies: libm,
)

nva65sim = executable('nva65sim', 'main.c', link_with: nva65sim_library, dependencies: libm)
