# Other methods may add these to their own `sources`.
points_sources = files('kd_trees.f90', 'metrics.f90')
sources = points_sources
