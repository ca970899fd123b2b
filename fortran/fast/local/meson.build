sources = files('exchanges.f90', 'local.f90', 'splay_trees.f90')
