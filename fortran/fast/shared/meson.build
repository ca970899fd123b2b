shared_sources = files('chance.f90', 'disjoint_sets.f90', 'kinds.f90', 'linking.f90', 'outcomes.f90')
