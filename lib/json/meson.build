json_dep = declare_dependency(
  link_with: static_library('vibmon-json', 'value.c', dependencies: [segment_dep, json_c]),
  dependencies: [base_dep, json_c],
)

# For the daemon's clients.
json_records_needs = [json_dep, vibmon_dep, libm]
json_records_dep = declare_dependency(
  link_with: static_library(
    'vibmon-json-records',
    'records.c',
    'status.c',
    dependencies: json_records_needs,
  ),
  dependencies: json_records_needs,
)
