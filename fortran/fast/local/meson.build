sources = files('absorbing.f90', 'exchanges.f90', 'local.f90', 'shaking.f90', 'splay_trees.f90', 'xorshift.f90')
