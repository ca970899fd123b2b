sources = files('../local/splay_trees.f90', 'excursions.f90', 'stir.f90')
