"""Tight axis-aligned bounds: a coordinate is extreme at an end, or where its derivative is zero."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, as_curves
from .derivatives import hodograph
from .roots import roots, stack_roots
from .stacks import Stack, blockwise, steps, value


def extrema(curves: Curves) -> Floats:
    """Where each coordinate's derivative is zero: ``(..., dim, degree - 1)``, NaN-padded."""
    return roots(hodograph(curves).swapaxes(-1, -2))


def bounds(curves: ArrayLike) -> tuple[Floats, Floats]:
    """The corners ``(low, high)`` of the smallest box around each curve, each ``(..., dim)``.

    >>> [corner.tolist() for corner in bounds([[0, 0], [1, 2], [2, 0]])]
    [[0.0, 0.0], [2.0, 1.0]]
    """
    low, high = blockwise(_bounds, as_curves(curves))
    return low, high


def _bounds(stack: Stack) -> tuple[Floats, Floats]:
    rows = stack.reshape(len(stack), -1)
    low, high = np.minimum(rows[0], rows[-1]), np.maximum(rows[0], rows[-1])
    offsets = rows - rows[0]
    for t in stack_roots(steps(rows)):
        extreme = rows[0] + value(offsets, t)
        low, high = np.fmin(low, extreme), np.fmax(high, extreme)
    return low.reshape(stack.shape[1:]), high.reshape(stack.shape[1:])
