sources = files(
  'certificates.f90', 'components.f90', 'contraction.f90', 'crossings.f90', 'forcing.f90',
  'gadget_search.f90', 'patching.f90', 'push_relabel.f90', 'reversal.f90', 'rounding.f90', 'three_edge_cuts.f90',
  'toughness.f90', 'tracing.f90',
)
