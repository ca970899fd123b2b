sources = files(
  'arenas.f90', 'estimates.f90', 'groups.f90', 'hashing.f90', 'limbs.f90', 'matchings.f90', 'min_fill.f90',
  'moves.f90', 'phases.f90', 'programmes.f90', 'representatives.f90', 'sweeps.f90', 'trails.f90', 'trees.f90',
)
