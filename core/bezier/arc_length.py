"""Distance along a chain of curves, and its inverse."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, as_curves, as_finite
from .derivatives import hodograph
from .length import gauss, pieces


class ArcLength:
    """A table of distances along the chain `curves`, ``(n, degree + 1, dim)``."""

    def __init__(self, curves: ArrayLike, accuracy: float = 1e-9) -> None:
        curves = as_curves(curves)
        self._velocity = hodograph(curves.reshape(-1, *curves.shape[-2:]))
        self._owner, self._start, self._end, lengths = pieces(self._velocity, None, accuracy)
        self._before = np.r_[0, np.cumsum(lengths)]
        self.lengths: Floats = np.bincount(self._owner, lengths).astype(float)  # (n,)
        self.starts: Floats = np.r_[0, np.cumsum(self.lengths)]  # (n + 1,) distance at each join
        self.total = float(self._before[-1])

    def distance_at(self, segment: ArrayLike, t: ArrayLike) -> Floats:
        """The distance from the chain's start to `t` on `segment`; the two broadcast."""
        segment, t = np.broadcast_arrays(segment, as_finite(t, "t"))
        keys = 2 * self._owner + self._start
        piece = np.searchsorted(keys, (2 * segment + t).ravel(), side="right") - 1
        within = gauss(self._velocity[self._owner[piece]], None, self._start[piece], t.ravel())
        return (self._before[piece] + within).reshape(t.shape)

    def locate(self, distances: ArrayLike) -> tuple[Ints, Floats]:
        """The segment and the parameter at each distance, which is clamped to the chain."""
        distances = as_finite(distances, "distances")
        wanted = distances.ravel().clip(0, self.total)
        piece = np.searchsorted(self._before[:-1], wanted, side="right") - 1
        velocity, start = self._velocity[self._owner[piece]], self._start[piece]
        low, high = start, self._end[piece]
        for _ in range(45):
            t = (low + high) / 2
            short = self._before[piece] + gauss(velocity, None, start, t) < wanted
            low, high = np.where(short, t, low), np.where(short, high, t)
        t = np.where(wanted >= self.total, 1.0, low)
        return self._owner[piece].reshape(distances.shape), t.reshape(distances.shape)

    def even(self, count: int) -> tuple[Ints, Floats]:
        """The segment and the parameter of `count` places at equal steps, both ends among them."""
        return self.locate(np.linspace(0, self.total, count))
