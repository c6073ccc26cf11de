serial_dep = declare_dependency(
  link_with: static_library('serial', 'provib_link.c', 'serial.c', dependencies: fieldbus_dep),
  dependencies: fieldbus_dep,
)
