"""Circles, arcs and the other conics, exactly, as plane NURBS of degree 2.

Each is a chain of arcs with the weights 1, w, 1: an ellipse, a parabola or a hyperbola as w is
below, at or above 1. The knots are doubled and a step of 1 apart, as Blender's Bézier knots are.
"""

from math import ceil, cos, cosh, isfinite, pi, tau

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite
from ..errors import CurveError
from .checks import as_points
from .nurbs import Nurbs

# Of an angle: a right angle stays one arc after it has been stored in float32.
_ANGLE_SLACK = 1e-6
# A branch that reaches further is a straight line to float32.
_FURTHEST_HYPERBOLA = 16.0


def conic(points: ArrayLike, weight: float) -> Nurbs:
    """The arc from the first of three points to the last, heading for the middle one."""
    points = as_points(points)
    if len(points) != 3:
        raise CurveError(f"a conic needs three points, not {len(points)}")
    return _chain(points, weight)


def circle(radius: float = 1.0, sides: int = 4) -> Nurbs:
    """The circle about the origin, held in a regular polygon whose corners weigh cos(π / sides).

    It starts and ends on the X axis, and runs anticlockwise.

    >>> circle(sides=3).weights.round(12).tolist()
    [1.0, 0.5, 1.0, 0.5, 1.0, 0.5, 1.0]
    """
    return ellipse(radius, radius, sides)


def ellipse(radius_x: float, radius_y: float, sides: int = 4) -> Nurbs:
    """A `circle` with a radius of its own along each axis."""
    if sides < 3:
        raise CurveError(f"a polygon around a circle has at least 3 sides, not {sides}")
    unit = arc(1.0, 0.0, tau, sides)
    points = unit.points * _lengths(radius_x, radius_y)
    points[-1] = points[0]
    return unit.with_points(points)


def arc(radius: float, start: float, sweep: float, pieces: int | None = None) -> Nurbs:
    """The arc about the origin from the angle `start`, anticlockwise if `sweep` is positive.

    By default it has one piece for each right angle or part of one.
    """
    if not (isfinite(start) and isfinite(sweep) and sweep):
        raise CurveError("an arc needs a start angle, and a sweep other than zero")
    if pieces is None:
        pieces = ceil(abs(sweep) / (pi / 2) * (1 - _ANGLE_SLACK))
    if abs(sweep) >= pieces * pi:
        raise CurveError("each piece of an arc must be under half a turn. Use more pieces")
    angles = start + np.linspace(0.0, sweep, 2 * pieces + 1)
    points = np.column_stack([np.cos(angles), np.sin(angles)]) * _lengths(radius)
    weight = cos(sweep / pieces / 2)
    points[1::2] /= weight
    return _chain(points, weight)


def parabola(focal_length: float, half_width: float) -> Nurbs:
    """The parabola y = x² / (4 `focal_length`), out to `half_width` on each side."""
    focal_length, x = _lengths(focal_length, half_width)
    y = x * x / (4 * focal_length)
    return conic([[-x, y], [0.0, -y], [x, y]], 1.0)


def hyperbola(radius_x: float, radius_y: float, half_width: float) -> Nurbs:
    """The upper branch of (y / radius_y)² − (x / radius_x)² = 1, out to `half_width` on each side.

    It is cut at its vertex, and again as it grows, so that no weight is extreme.
    """
    radius_x, radius_y, half_width = _lengths(radius_x, radius_y, half_width)
    reach = float(np.arcsinh(half_width / radius_x))
    if reach > _FURTHEST_HYPERBOLA:
        raise CurveError("the width is millions of times the X radius. Make it narrower")
    pieces = 2 * ceil(reach)
    angles = np.linspace(-reach, reach, 2 * pieces + 1)
    points = np.column_stack([radius_x * np.sinh(angles), radius_y * np.cosh(angles)])
    weight = cosh(reach / pieces)
    points[1::2] /= weight
    return _chain(points, weight)


def _chain(points: Floats, weight: float) -> Nurbs:
    pieces = len(points) // 2
    weights = np.where(np.arange(len(points)) % 2, weight, 1.0)
    return Nurbs(points, 2, weights, np.pad(np.arange(pieces + 1.0).repeat(2), 1, mode="edge"))


def _lengths(*values: float) -> Floats:
    array = as_finite(values, "a conic's radii and widths")
    if array.min() <= 0:
        raise CurveError(f"a conic's radii and widths must be above zero, not {array.min():g}")
    return array
