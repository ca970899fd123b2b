fortran = meson.get_compiler('fortran')

numpy_folders = run_command(
  py, '-c', 'import numpy.f2py; print(numpy.get_include()); print(numpy.f2py.get_include())',
  check: true,
).stdout().strip().splitlines()

# include_directories() rejects an absolute path into a virtual environment inside the checkout.
numpy_args = ['-I' + numpy_folders[0], '-I' + numpy_folders[1], '-DNPY_NO_DEPRECATED_API=NPY_1_9_API_VERSION']

f2py_runtime = static_library(
  'f2py_runtime',
  custom_target(
    output: 'fortranobject.c',
    command: [py, '-c', 'import shutil, sys; shutil.copy(*sys.argv[1:])', numpy_folders[1] / 'fortranobject.c', '@OUTPUT@'],
  ),
  c_args: numpy_args,
  dependencies: py.dependency(),
  gnu_symbol_visibility: 'hidden',
)

# Local arrays would otherwise be static, and shared between threads.
fortran_args = fortran.get_supported_arguments('-frecursive', '-fno-semantic-interposition')
if get_option('checks')
  fortran_args += ['-fcheck=all', '-ftrapv', '-g']
endif

# Another library's path_ must not replace ours.
link_args = meson.get_compiler('c').get_supported_link_arguments('-Wl,-Bsymbolic')

# Each entry is one extension module: its signature file, its package and its sources.
extensions = {}
subdir('alg595')
subdir('fast')

built = []
foreach name, extension : extensions
  wrapper = custom_target(
    input: extension['signatures'],
    output: [name + 'module.c', name + '-f2pywrappers.f'],
    command: [py, '-m', 'numpy.f2py', '@INPUT@', '--quiet', '--build-dir', '@OUTDIR@'],
  )
  module = py.extension_module(
    name,
    [wrapper[0], extension['sources']],
    c_args: numpy_args,
    fortran_args: fortran_args + extension.get('fortran_args', []),
    link_args: link_args,
    link_with: f2py_runtime,
    link_language: 'fortran',
    install: true,
    subdir: extension['package'],
  )
  built += [extension['package'], module]
endforeach

known_answers = get_option('known_answers').disable_auto_if(meson.is_cross_build())
if known_answers.allowed()
  custom_target(
    output: 'known-answers.stamp',
    command: [py, files('../scripts/check_build.py'), '@OUTPUT@', meson.project_source_root() / 'pyhc', built],
    # Each install configures afresh, and so checks afresh.
    depend_files: configure_file(output: 'configured-at', capture: true, command: [py, '-c', 'import time; print(time.time())']),
    build_by_default: true,
  )
elif meson.is_cross_build()
  warning('A cross build cannot check its compiled code. Run scripts/known_answers.py on the target.')
endif
