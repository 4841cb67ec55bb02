data = get_option('datadir')

# It is made by running the command.
if meson.can_run_host_binaries()
  custom_target(
    input: ['man_page.py', 'focal.1.in'],
    output: 'focal.1',
    command: [python, '@INPUT0@', focal, '@INPUT1@', '@OUTPUT@'],
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
endif

install_data('completion.sh', rename: 'focal', install_dir: data / 'bash-completion/completions')
install_data('completion.zsh', rename: '_focal', install_dir: data / 'zsh/site-functions')
install_subdir('vim', strip_directory: true, install_dir: data / 'vim/vimfiles')
