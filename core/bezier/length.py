"""Arc length."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_curves
from .quadrature import pieces
from .stacks import Stack, blockwise, normalised, steps


def length(curves: ArrayLike, accuracy: float = 1e-9) -> Floats:
    """Arc lengths, ``(...)``, within a relative `accuracy`, also at cusps.

    >>> round(float(length([[0, 0], [10, 0], [-10, 0], [20, 0]])), 9)
    21.25
    """

    def measure(stack: Stack) -> list[Floats]:
        velocity, scale = normalised(steps(stack))
        return [(len(stack) - 1) * scale * integrated_speed(velocity, accuracy)]

    return blockwise(measure, as_curves(curves))[0][()]


def integrated_speed(velocity: Stack, accuracy: float, rational: bool = False) -> Floats:
    """The length of each curve that has this stack as its hodograph."""
    totals = np.zeros(velocity.shape[-1])
    for done in pieces(velocity, accuracy, rational):
        totals += np.bincount(done.owner, done.length, len(totals))
    return totals
