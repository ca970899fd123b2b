project('pyhc', version: '0.1.0', license: 'MIT', meson_version: '>=1.1')

py = import('python').find_installation(pure: false)

install_subdir('pyhc', install_dir: py.get_install_dir(), exclude_directories: [
  '__pycache__', 'cli/__pycache__', 'fast/__pycache__', 'formats/__pycache__',
])

# Without compilers the package still installs, with the Python backend alone.
if add_languages('c', 'fortran', required: get_option('fortran'), native: false)
  subdir('fortran')
endif
