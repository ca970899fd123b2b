sources = files(
  'arenas.f90', 'groups.f90', 'limbs.f90', 'matchings.f90', 'min_fill.f90', 'patterns.f90', 'programmes.f90',
  'representatives.f90', 'scrambling.f90', 'sweeps.f90', 'tables.f90', 'trails.f90',
)
