sources = files(
  'blocks.f90', 'cover_walk.f90', 'line_codes.f90', 'mask_paths.f90', 'properties.f90', 'recent_tours.f90',
)
