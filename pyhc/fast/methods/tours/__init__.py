"""Cheap tours without proof, by chained Lin-Kernighan. It serves the method "cuts", and the plan for points.

`problem` states the costs, `candidates` chooses the edges that moves may add, with the help of `moats`, and
`search` makes the moves. `merging` combines two tours. `through_points` does all that for a complete graph
that is never listed, with the edges of `neighbours`, and with `coarse` for its clusters.
"""
