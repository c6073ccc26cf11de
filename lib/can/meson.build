can_dep = declare_dependency(
  link_with: static_library(
    'can',
    'link.c',
    'nva65_link.c',
    'socket.c',
    dependencies: fieldbus_dep,
  ),
  dependencies: fieldbus_dep,
)
