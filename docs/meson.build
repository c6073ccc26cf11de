install_subdir(
  '.',
  install_dir: get_option('datadir') / 'doc/vibmon',
  strip_directory: true,
  exclude_files: 'meson.build',
  exclude_directories: 'man',
)

# The pages are made from the programs' help, so a cross build has none.
if meson.can_run_host_binaries()
  man_pages = { 'vibmond.8': vibmond, 'vibmonctl.1': vibmonctl }
  if has_gateway
    man_pages += { 'vibmon-gateway.8': gateway }
  endif
  foreach page, program : man_pages
    custom_target(
      page,
      input: 'man' / page + '.in',
      output: page,
      command: [find_program('../scripts/manpage.py'), '@INPUT@', program],
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page.split('.')[1],
    )
  endforeach
endif
