"""The largest graph that pyhc takes."""

from pyhc.errors import GraphError

MAX_VERTICES = 10_000_000
MAX_ARCS = 100_000_000


def check_size(vertex_count: int, arc_count: int) -> None:
    if vertex_count > MAX_VERTICES:
        raise GraphError(f"{vertex_count:,} vertices are more than the limit of {MAX_VERTICES:,}")
    if arc_count > MAX_ARCS:
        raise GraphError(f"{arc_count:,} arcs are more than the limit of {MAX_ARCS:,}")
