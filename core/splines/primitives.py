"""New curves, in the form in which Blender holds them and lets the artist edit them."""

from dataclasses import dataclass, replace
from math import tau
from typing import Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, transform
from ..errors import CurveError
from .checks import as_points
from .knots import HIGHEST_DEGREE, require_drawable
from .nurbs import Nurbs

KnotStyle: TypeAlias = Literal["CLAMPED", "UNIFORM", "BEZIER"]


@dataclass(frozen=True, eq=False)
class NativeNurbs:
    """A NURBS whose knots follow from Blender's three switches."""

    points: Floats  # (n, 3)
    weights: Floats  # (n,)
    order: int
    endpoint: bool
    bezier: bool
    cyclic: bool

    @property
    def span_count(self) -> int:
        """How many polynomial pieces the curve has."""
        count, degree = len(self.points), self.order - 1
        if self.bezier:
            return (count - (not self.cyclic)) // degree
        return count if self.cyclic else count - degree

    def transformed(self, matrix: Floats) -> Self:
        """This curve moved by a 4×4 affine matrix."""
        return replace(self, points=transform(matrix, self.points))


def b_spline(
    points: ArrayLike, degree: int = 3, knots: KnotStyle = "CLAMPED", cyclic: bool = False
) -> NativeNurbs:
    """The B-spline of a control polygon. A closed one has no ends to clamp."""
    points = in_space(points)
    count, bezier = len(points), knots == "BEZIER"
    if not 1 <= degree <= HIGHEST_DEGREE:
        raise CurveError(f"Blender has degrees from 1 to {HIGHEST_DEGREE}, not {degree}")
    if bezier and not cyclic and (count - 1) % degree:
        raise CurveError(
            f"Bézier knots of degree {degree} need {degree + 1}, {2 * degree + 1}, "
            f"{3 * degree + 1}... points, not {count}. Change the degree or the points"
        )
    endpoint = bezier or (knots == "CLAMPED" and not cyclic)
    require_drawable(count, degree + 1, endpoint=endpoint, bezier=bezier, cyclic=cyclic)
    return NativeNurbs(points, np.ones(count), degree + 1, endpoint, bezier, cyclic)


def count_to_suit(count: int, degree: int, knots: KnotStyle, cyclic: bool) -> int:
    """The fewest points, from `count` up, that `b_spline` takes.

    >>> count_to_suit(6, 3, "BEZIER", False), count_to_suit(3, 5, "CLAMPED", False)
    (7, 6)
    """
    count = max(count, degree + 1)
    return count + (-(count - (not cyclic)) % degree if knots == "BEZIER" else 0)


def bezier_of_polygon(points: ArrayLike) -> NativeNurbs:
    """The single Bézier segment that has these control points, whatever degree that makes it."""
    points = in_space(points)
    if not 2 <= len(points) <= HIGHEST_DEGREE + 1:
        raise CurveError(
            f"Blender can hold a Bézier of 2 to {HIGHEST_DEGREE + 1} control points, not "
            f"{len(points)}. Choose fewer, or add a B-spline"
        )
    return b_spline(points, len(points) - 1)


def native_conic(conic: Nurbs) -> NativeNurbs:
    """A curve of `splines.conics`, cyclic if it ends where it starts."""
    cyclic = len(conic.points) > 3 and bool((conic.points[0] == conic.points[-1]).all())
    count = len(conic.points) - cyclic
    return replace(
        b_spline(conic.points[:count], 2, "BEZIER", cyclic), weights=conic.weights[:count]
    )


def starter_points(count: int, size: float, cyclic: bool) -> Floats:
    """Points ``(count, 3)`` to start from, `size` across: a zigzag along X, or a ring."""
    number = np.arange(count)
    if cyclic:
        x, y = np.cos(tau * number / count), np.sin(tau * number / count)
    else:
        x, y = np.linspace(-1.0, 1.0, count), np.where(number % 2, 0.4, -0.4)
    return in_space(np.column_stack([x, y]) * size / 2)


def in_space(points: ArrayLike) -> Floats:
    """Points ``(n, 3)``; plane ones lie at z = 0."""
    points = as_points(points)
    if points.shape[1] not in (2, 3):
        raise CurveError(f"points must have 2 or 3 coordinates, not {points.shape[1]}")
    return np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
