sources = files('ideals.f90')
