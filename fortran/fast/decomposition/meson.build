sources = files(
  'arenas.f90', 'backpointers.f90', 'batches.f90', 'elimination_trees.f90', 'estimates.f90', 'groups.f90',
  'hashing.f90', 'instructions.f90', 'least_costs.f90', 'limbs.f90', 'mate_arrays.f90', 'min_fill.f90',
  'moves.f90', 'path_orders.f90', 'phases.f90', 'rank_reduction.f90', 'runs.f90', 'shards.f90', 'tracing.f90',
  'unranking.f90',
)
