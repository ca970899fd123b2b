sources = points_sources + files(
  '../cuts/networks.f90',
  'edge_costs.f90',
  'forests.f90',
  'greedy.f90',
  'kicks.f90',
  'lin_kernighan.f90',
  'quadrants.f90',
  'tours.f90',
)
