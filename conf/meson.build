install_data('vibmon.conf', install_dir: get_option('sysconfdir'))
