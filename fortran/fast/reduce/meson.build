sources = files(
  'choosing.f90', 'components.f90', 'contraction.f90', 'crossings.f90', 'enclosing.f90', 'forcing.f90', 'inspection.f90',
  'narrowing.f90', 'patching.f90', 'push_relabel.f90', 'reversal.f90', 'rounding.f90', 'scattering.f90',
  'tracing.f90',
)
