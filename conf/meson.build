# scripts/finish-install puts vibmon.conf into /etc, unless one is there.
install_data('vibmon.conf', install_dir: get_option('datadir') / 'doc/vibmon/examples')
install_subdir('examples', install_dir: get_option('datadir') / 'doc/vibmon')
install_subdir('gateway', install_dir: get_option('datadir') / 'doc/vibmon/examples')

completions = get_option('datadir') / 'bash-completion/completions'
install_data('completion.bash', rename: 'vibmonctl', install_dir: completions)
install_symlink('vibmond', pointing_to: 'vibmonctl', install_dir: completions)
