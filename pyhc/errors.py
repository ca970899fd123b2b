"""The error for bad input."""


class GraphError(ValueError):
    """A graph, file or option that pyhc cannot take. The message names the cause."""
