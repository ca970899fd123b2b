kernels += {
  'reduce': files(
    'reduce.pyf', '../shared/links.f90', 'inspection.f90', 'scattering.f90', 'reversal.f90', 'forcing.f90',
    'contraction.f90', 'matching.f90', 'rounding.f90', 'patching.f90', 'tracing.f90',
  ),
}
