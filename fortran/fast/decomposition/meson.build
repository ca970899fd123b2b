kernels += {
  'decomposition': files(
    'decomposition.pyf', 'programmes.f90', 'scrambling.f90', 'min_fill.f90', 'sweeps.f90', 'arenas.f90',
    'patterns.f90', 'matchings.f90', 'limbs.f90', 'representatives.f90', 'trails.f90', 'groups.f90', 'tables.f90',
  ),
}
