sources = files('alternating_trails.f90', 'cycle_merging.f90', 'giant_cycle.f90', 'splay_trees.f90', 'worms.f90')
