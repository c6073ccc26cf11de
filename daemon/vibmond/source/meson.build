drivers_dep = declare_dependency(include_directories: vibmond_include)
