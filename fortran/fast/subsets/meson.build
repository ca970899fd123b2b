sources = files('subsets.f90')
