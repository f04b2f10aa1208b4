"""Points on curves."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, as_curves, as_finite
from ..errors import CurveError
from .basis import bernstein


def evaluate(curves: ArrayLike, t: ArrayLike) -> Floats:
    """Every curve at every `t`: ``(..., dim)`` for one value, ``(..., m, dim)`` for m.

    >>> evaluate([[0, 0], [1, 2], [2, 0]], [0, 0.5]).tolist()
    [[0.0, 0.0], [1.0, 1.0]]
    """
    curves, t = as_curves(curves), as_finite(t, "t")
    if t.ndim > 1:
        raise CurveError(f"t must be a number or a row of numbers, not of the shape {t.shape}")
    return bernstein(curves.shape[-2] - 1, t) @ curves


def evaluate_each(curves: Curves, t: ArrayLike) -> Floats:
    """Each curve at its own `t`, which broadcasts against the batch. A NaN gives NaN.

    For m values a curve, pass ``curves[..., None, :, :]`` and a `t` of the shape ``(..., m)``.
    """
    weights = bernstein(curves.shape[-2] - 1, t)
    return np.asarray(np.einsum("...i,...ij->...j", weights, curves))
