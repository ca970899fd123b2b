sources = files(
  'mask_paths.f90', 'nauty_formats.f90', 'properties.f90', 'recent_tours.f90', 'stream_entries.f90',
  'two_factor_walk.f90',
)
