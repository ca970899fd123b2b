kernels += {'local': files('local.pyf', '../shared/links.f90', 'pieces.f90', 'exchanges.f90', 'local.f90')}
