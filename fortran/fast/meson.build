# One extension module a method, pyhc.fast._name, so that a search loads only the kernels it runs.
# A method's folder holds name.pyf, and a meson.build that sets `sources`.
methods = ['search', 'decomposition', 'subsets', 'reduce', 'local', 'rejection', 'stir', 'cuts', 'streams']

subdir('shared')
foreach name : methods
  subdir(name)
  extensions += {
    '_' + name: {
      'signatures': files(name / name + '.pyf'),
      'package': 'pyhc/fast',
      'sources': shared_sources + sources,
      'fortran_args': fortran.get_supported_arguments('-std=f2008'),
    },
  }
endforeach
