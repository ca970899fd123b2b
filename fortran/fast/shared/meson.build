shared_sources = files('disjoint_sets.f90', 'kinds.f90', 'linking.f90', 'outcomes.f90')
