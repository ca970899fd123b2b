kernels += {'subsets': files('subsets.pyf', 'subsets.f90')}
