sources = files('rejection.f90')
