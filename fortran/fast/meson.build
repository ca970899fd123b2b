# One extension module a method, so that a search loads only the kernels it runs.
# Each entry is 'name': files(signature file, sources...), and becomes pyhc.fast._name.
kernels = {}
subdir('search')
subdir('decomposition')
subdir('subsets')
subdir('reduce')
subdir('local')

foreach name, paths : kernels
  sources = []
  foreach position : range(1, paths.length())
    sources += paths[position]
  endforeach
  extensions += {
    '_' + name: {
      'signatures': paths[0],
      'package': 'pyhc/fast',
      'sources': sources,
      'fortran_args': fortran.get_supported_arguments('-std=f2008'),
    },
  }
endforeach
