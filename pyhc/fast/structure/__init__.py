"""Graph algorithms that presolve and the methods share, on the kernels of ``fortran/fast/reduce``."""
