"""The checks on arguments that several kinds of spline share."""

from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite, as_number
from ..errors import CurveError


def as_points(points: ArrayLike) -> Floats:
    """`points` as finite float64, ``(n, dim)``."""
    array = as_finite(points, "points")
    if array.ndim != 2 or 0 in array.shape:
        raise CurveError(f"points must have the shape (n, dim), not {array.shape}")
    return array


def as_accuracy(accuracy: float) -> float:
    """`accuracy` as a distance above zero."""
    if (value := as_number(accuracy, "the accuracy")) <= 0:
        raise CurveError(f"the accuracy must be a distance above zero, not {accuracy}")
    return value
