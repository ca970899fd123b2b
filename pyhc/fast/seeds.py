"""Every stream of random numbers that the fast backend uses, from the caller's seed and the stream's name.

Streams of different names are independent. That matters to uniform draws, where one method may take over from
another. It also keeps one technique's luck from changing when another is switched off.
"""

from __future__ import annotations

from random import Random


def substream(seed: int, name: str) -> Random:
    return Random(f"{name} {seed:x}")  # a string is hashed by SHA-512, the same in every process


def subseed(seed: int, name: str) -> int:
    """The seed of a search within a search."""
    return substream(seed, name).getrandbits(128)


def kernel_state(stream: Random) -> int:
    """A state for the kernels' generator in ``chance.f90``, which must not be zero."""
    return stream.getrandbits(62) | 1
