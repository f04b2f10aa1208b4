"""The canonical form of a cubic (Stone and DeRose, 1989).

The affine map that takes P0, P1, P2 to (0, 0), (0, 1), (1, 1) takes P3 to a point (x, y) with
P3 − P0 = x (P2 − P1) + y (P1 − P0). The region in which that point lies tells the kind, and shows
how near a segment is to becoming another kind. `classify` gives the point; here are the regions.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .classify import Kind, Kinds


def cusp_boundary(x: Floats) -> Floats:
    """The y at which there is a cusp, for x ≤ 1. Two inflections lie above it, loops below."""
    return (3 + x * (2 - x)) / 4


def loop_boundary(x: Floats) -> Floats:
    """The y below which a loop opens, for x ≤ 1: at t = 0 where x ≤ 0, otherwise at t = 1."""
    return np.where(x <= 0, x * (3 - x) / 3, (np.sqrt(np.abs(3 * x * (4 - x))) - x) / 2)


def region(canonical: ArrayLike) -> Kinds:
    """The kind that canonical points ``(..., 2)`` stand for, with no tolerance.

    >>> [Kind(kind).name for kind in region([[2, 0], [0, 2], [-1, -0.5]])]
    ['ARCH', 'SINGLE_INFLECTION', 'LOOP']
    """
    x, y = np.moveaxis(np.asarray(canonical, dtype=np.float64), -1, 0)
    cusp = cusp_boundary(x)
    regions = {
        Kind.SINGLE_INFLECTION: (y > 1) | ((y == 1) & (x < 1)),
        Kind.ARCH: (x >= 1) | (y < loop_boundary(x)),
        Kind.DOUBLE_INFLECTION: y > cusp,
        Kind.CUSP: y == cusp,
    }
    return np.select(list(regions.values()), list(regions), Kind.LOOP).astype(np.int8)
