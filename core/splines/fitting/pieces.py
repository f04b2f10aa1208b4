"""Cubics that each stand in for a stretch of a chain."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...arrays import Bools, Curves, Floats, Ints
from ...bezier.stacks import dots

# Samples worked on at a time: few enough for the cache, and for memory to stay flat.
BLOCK_SAMPLES = 1 << 13


@dataclass(frozen=True, eq=False)
class Pieces:
    """In the order of their places."""

    start: Floats  # (m,) the place on the chain
    end: Floats  # (m,)
    cubics: Curves  # (m, 4, dim)
    error: Floats  # (m,) the distance from the chain
    need: Floats  # (m,) about how many pieces this stretch needs; up to 1, this one will do

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, chosen: Bools | Ints) -> Self:
        return type(self)(*(column[chosen] for column in vars(self).values()))

    @classmethod
    def gathered(cls, parts: Iterable[Self]) -> Self:
        """All the pieces of several sets."""
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        joined = cls(*map(np.concatenate, columns))
        return joined[np.argsort(joined.start, kind="stable")]

    @property
    def span(self) -> Ints:
        """The span that each piece starts on."""
        return self.start.astype(np.intp)


def need_of(misses: Floats, allowed: Floats, order: int) -> Floats:
    """Into how many parts to cut, from the distance and the carried errors ``(1 + carried, m)``.

    The distance falls with the given power of a piece's length, and a linear value with its square.
    """
    excess = misses / np.maximum(allowed, np.finfo(np.float64).tiny)
    return np.asarray(np.maximum(excess[0] ** (1 / order), excess[1:].max(0, initial=0) ** 0.5))


def lengths(rows: Floats) -> Floats:
    """Lengths of vectors that are held one row a coordinate."""
    return np.sqrt(dots(rows, rows))


def with_bulge(misses: Floats, dim: int) -> Floats:
    """The size of misses ``(dim + carried, ..., samples)``, as ``(1 + carried, ..., samples)``.

    Between two samples a smooth miss can grow by an eighth of its second difference: that is added.
    """
    bulge = np.zeros_like(misses)
    bulge[..., 1:-1] = np.diff(misses, n=2) / 8
    distance = lengths(misses[:dim]) + lengths(bulge[:dim])
    return np.concatenate([distance[None], np.abs(misses[dim:]) + np.abs(bulge[dim:])])
