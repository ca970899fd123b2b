sources = files(
  'arenas.f90', 'batches.f90', 'estimates.f90', 'groups.f90', 'hashing.f90', 'limbs.f90', 'matchings.f90',
  'min_fill.f90', 'moves.f90', 'phases.f90', 'pieces.f90', 'prices.f90', 'programmes.f90', 'ranks.f90',
  'representatives.f90', 'runs.f90', 'sweeps.f90', 'tracing.f90', 'trails.f90', 'trees.f90',
)
