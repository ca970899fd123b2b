sources = files('shuffles.f90', 'walks.f90')
