"""The old name of pyhc.fast.reduce.symmetry, to be deleted once nothing imports it."""

from pyhc.fast.reduce.symmetry import undirected_twin

__all__ = ["undirected_twin"]
