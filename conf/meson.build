install_data('vibmon.conf', install_dir: get_option('sysconfdir'))
install_subdir('examples', install_dir: get_option('datadir') / 'doc/vibmon')
