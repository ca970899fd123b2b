project('pyhc', version: '0.3.0', license: 'MIT', meson_version: '>=1.2')

py = import('python').find_installation(pure: false)

bytecode_folders = run_command(
  py, '-c', 'import os; [print(os.path.relpath(f + "/__pycache__", "pyhc")) for f, _, _ in os.walk("pyhc")]',
  check: true,
).stdout().strip().splitlines()
install_subdir('pyhc', install_dir: py.get_install_dir(), exclude_directories: bytecode_folders)

# Without compilers the package still installs, with the Python backend alone.
if add_languages('c', 'fortran', required: get_option('fortran'), native: false)
  subdir('fortran')
endif
