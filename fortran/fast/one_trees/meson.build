sources = files('boruvka.f90', 'near_pairs.f90') + points_sources
