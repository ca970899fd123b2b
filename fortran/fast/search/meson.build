sources = files(
  'branching.f90', 'circuit_rows.f90', 'completion_rows.f90', 'completions.f90', 'directed_masks.f90',
  'mask_search.f90', 'partial_paths.f90', 'regions.f90', 'search_entries.f90', 'search_types.f90', 'setting_up.f90',
  'tree_search.f90', 'undirected_driver.f90', 'undirected_masks.f90',
)
