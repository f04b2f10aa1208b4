"""The point of a curve that is nearest to a given one."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_curves, as_finite, norm
from .basis import product
from .derivatives import hodograph
from .evaluate import evaluate_each
from .roots import roots


def nearest(curves: ArrayLike, points: ArrayLike) -> tuple[Floats, Floats]:
    """``(t, distance)`` of the global minimum. Points ``(..., dim)`` broadcast against the batch."""
    offsets = as_curves(curves) - as_finite(points, "points")[..., None, :]
    t = np.nan_to_num(roots(product(offsets, hodograph(offsets)).sum(axis=-1)))
    t = np.pad(t, [(0, 0)] * (t.ndim - 1) + [(1, 1)], constant_values=(0, 1))
    distances = norm(evaluate_each(offsets[..., None, :, :], t))
    best = distances.argmin(axis=-1)[..., None]
    return np.take_along_axis(t, best, -1)[..., 0], distances.min(axis=-1)
