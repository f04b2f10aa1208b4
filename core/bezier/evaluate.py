"""Points on curves, as weighted means of the control points, which is stable at any degree."""

from math import prod

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, as_curves, as_finite
from ..errors import CurveError
from .basis import bernstein, binomials, power_products
from .stacks import blocks

# Up to this many values of t, and from this many curves, a product for each curve is all overhead.
_FEW_VALUES, _MANY_CURVES = 16, 256


def evaluate(curves: ArrayLike, t: ArrayLike) -> Floats:
    """Every curve at every `t`: ``(..., dim)`` for one value, ``(..., m, dim)`` for m.

    >>> evaluate([[0, 0], [1, 2], [2, 0]], [0, 0.5]).tolist()
    [[0.0, 0.0], [1.0, 1.0]]
    """
    curves, t = as_curves(curves), as_finite(t, "t")
    if t.ndim > 1:
        raise CurveError(f"t must be a number or a row of numbers, not of the shape {t.shape}")
    *batch, order, dim = curves.shape
    if t.size <= _FEW_VALUES and prod(batch) >= _MANY_CURVES:
        weights = np.kron(bernstein(order - 1, t.ravel()).T, np.eye(dim))
        return (curves.reshape(-1, order * dim) @ weights).reshape(*batch, *t.shape, dim)
    if t.size <= _FEW_VALUES or prod(batch) > 1:
        return bernstein(order - 1, t) @ curves
    # One curve has fewer control points than weights to scale, and only its weights need blocks.
    scaled, points = curves * binomials(order - 1)[:, None], np.empty((*batch, len(t), dim))
    for block in blocks(len(t), order):
        np.matmul(power_products(order - 1, t[block]), scaled, out=points[..., block, :])
    return points


def evaluate_each(curves: Curves, t: ArrayLike) -> Floats:
    """Each curve at its own `t`, which broadcasts against the batch. A NaN gives NaN.

    For m values a curve, pass ``curves[..., None, :, :]`` and a `t` of the shape ``(..., m)``.
    """
    weights = bernstein(curves.shape[-2] - 1, t)
    return np.asarray(np.einsum("...i,...ij->...j", weights, curves))
