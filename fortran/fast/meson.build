# One extension module a method, pyhc.fast._name, so that a search loads only the kernels it runs.
# A method's folder holds a meson.build that sets `sources`.
methods = ['search', 'decomposition', 'subsets', 'ideals', 'reduce', 'local', 'rejection', 'stir', 'points', 'tours', 'one_trees', 'cuts', 'precedences', 'streams']

subdir('shared')
foreach name : methods
  subdir(name)
  sources += shared_sources
  # The signatures that the Fortran declares, and assertions that its sizes were read rightly.
  layouts = custom_target(
    input: sources,
    output: [name + '.pyf', name + '_layouts.f90'],
    command: [py, files('../../scripts/signatures.py'), name, '@OUTPUT@', '@INPUT@'],
    depend_files: files('../../scripts/layouts.py'),
  )
  extensions += {
    '_' + name: {
      'signatures': layouts[0],
      'package': 'pyhc/fast',
      'sources': get_option('checks') ? [sources, layouts[1]] : sources,
      'fortran_args': fortran.get_supported_arguments('-std=f2008'),
    },
  }
endforeach
