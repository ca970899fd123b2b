sources = files(
  '../local/splay_trees.f90', 'alternating_cycles.f90', 'annealing.f90', 'backbite_chain.f90', 'penalties.f90',
)
