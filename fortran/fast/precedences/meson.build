sources = files('ordered_paths.f90', 'ruin_and_recreate.f90', 'minimum_cuts.f90')
