"""The point of a curve that is nearest to a given one.

The distance is least at an end or at a root of (B − p) · B′. All of those are found and compared,
so no branch of the curve can be missed.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_curves, as_finite
from ..errors import CurveError
from .basis import dot_product
from .roots import fenced, stack_roots
from .stacks import Stack, blockwise, normalised, part, steps, value

# At a cusp the roots crowd together and blur. Where the speed is below this share of the curve's
# size, they are found again on the part within this much of t, whose ordinates are sharper.
_NEAR_A_CUSP = 2.0**-7


def nearest(curves: ArrayLike, points: ArrayLike) -> tuple[Floats, Floats]:
    """``(t, distance)`` of the global minimum. Points ``(..., dim)`` broadcast against the batch.

    >>> [float(found) for found in nearest([[0, 0], [1, 2], [2, 0]], [1, 3])]
    [0.5, 2.0]
    """
    curves, points = as_curves(curves), as_finite(points, "points")
    if points.shape[-1:] != curves.shape[-1:]:
        raise CurveError(
            f"points must have the shape (..., {curves.shape[-1]}), not {points.shape}"
        )
    t, distance = blockwise(stack_nearest, curves, points[..., None, :])
    return t[()], distance[()]


def stack_nearest(stack: Stack, points: Floats) -> tuple[Floats, Floats]:
    """`nearest` for a stack and its points ``(dim, count)``."""
    offsets, scale = normalised(stack - points)
    t, distance = _nearest_to_origin(offsets)
    speed = np.abs(value(steps(offsets), t)).max(axis=0)
    slow = np.flatnonzero((speed < _NEAR_A_CUSP) & (distance < _NEAR_A_CUSP) & (t > 0) & (t < 1))
    if len(slow):
        start, end = np.maximum(t[slow] - _NEAR_A_CUSP, 0), np.minimum(t[slow] + _NEAR_A_CUSP, 1)
        within, distance[slow] = _nearest_to_origin(part(offsets.take(slow, -1), start, end))
        t[slow] = start + within * (end - start)
    return t, distance * scale


def approaches(offsets: Stack) -> tuple[Floats, Floats]:
    """Rows of every t at which curves may be closest to the origin, and of the distances there."""
    t = fenced(stack_roots(dot_product(offsets, steps(offsets))))
    points = np.stack([offsets[0], *(value(offsets, row) for row in t[1:-1]), offsets[-1]])
    return t, np.sqrt(np.einsum("cdn,cdn->cn", points, points))


def _nearest_to_origin(offsets: Stack) -> tuple[Floats, Floats]:
    t, distances = approaches(offsets)
    best = distances.argmin(axis=0), np.arange(t.shape[1])
    return t[best], distances[best]
