sources = files(
  '../local/splay_trees.f90', 'excursions.f90', 'stir.f90', '../local/xorshift.f90', 'detours.f90', 'laps.f90', 'steering.f90',
)
