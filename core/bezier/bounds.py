"""Tight axis-aligned bounds."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, as_curves
from .derivatives import hodograph
from .evaluate import evaluate_each
from .roots import roots


def extrema(curves: Curves) -> Floats:
    """Where each coordinate's derivative is zero: ``(..., dim, degree - 1)``, NaN-padded."""
    return roots(hodograph(curves).swapaxes(-1, -2))


def bounds(curves: ArrayLike) -> tuple[Floats, Floats]:
    """The corners ``(low, high)`` of the smallest box around each curve, each ``(..., dim)``."""
    curves = as_curves(curves)
    t = np.nan_to_num(extrema(curves))
    inner = evaluate_each(curves.swapaxes(-1, -2)[..., None, :, None], t)[..., 0]
    values = np.concatenate([curves[..., [0, -1], :].swapaxes(-1, -2), inner], axis=-1)
    return values.min(axis=-1), values.max(axis=-1)
