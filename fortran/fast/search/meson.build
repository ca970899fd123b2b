sources = files(
  'branching.f90', 'circuit_rows.f90', 'directed_masks.f90', 'ending_rows.f90', 'endings.f90', 'mask_search.f90',
  'partial_paths.f90', 'regions.f90', 'search_entries.f90', 'search_types.f90', 'setting_up.f90', 'tree_walk.f90',
  'undirected_finish.f90', 'undirected_masks.f90',
)
