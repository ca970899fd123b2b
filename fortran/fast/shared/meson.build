shared_sources = files('kinds.f90', 'linking.f90')
