"""A B-spline or NURBS curve of any degree, in any dimension."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, as_count, as_finite, as_number, transform
from ..bezier.basis import elevate
from ..bezier.bounds import bounds
from ..bezier.rational import plain_derivative
from ..errors import CurveError
from .bspline import bezier_spans, evaluate_spline, insert_knot, span_breaks, trim_spline
from .checks import as_accuracy, as_points
from .fit import fit_cubics
from .fitting.source import Source
from .knots import as_knots, clamped_knots, periodic_knots, uniform_knots, within_domain


@dataclass(frozen=True, eq=False, init=False)
class Nurbs:
    """Control points with their weights and knots. The knots default to clamped ones, 0 to 1.

    A weight may be zero, or even negative, so long as the weighted basis keeps a positive sum.

    >>> Nurbs([[0, 0], [1, 2], [2, 0]], degree=2).evaluate(0.5).tolist()
    [1.0, 1.0]
    """

    points: Floats  # (n, dim)
    degree: int
    weights: Floats  # (n,)
    knots: Floats  # (n + degree + 1,)

    def __init__(
        self,
        points: ArrayLike,
        degree: int = 3,
        weights: ArrayLike | None = None,
        knots: ArrayLike | None = None,
    ) -> None:
        points, weights = _as_control(points, degree, weights)
        count, degree = len(points), int(degree)
        if count <= degree:
            raise CurveError(
                f"degree {degree} needs at least {degree + 1} points, not {count}. "
                "Add points or lower the degree"
            )
        knots = clamped_knots(count, degree) if knots is None else as_knots(knots, count, degree)
        vars(self).update(points=points, degree=degree, weights=weights, knots=knots.copy())
        if weights.min() <= 0:
            self._require_positive_denominator()

    @classmethod
    def closed(
        cls,
        points: ArrayLike,
        degree: int = 3,
        weights: ArrayLike | None = None,
        knots: ArrayLike | None = None,
    ) -> Self:
        """A closed curve around n points. `knots` are the n + 1 of one turn, by default even."""
        points, weights = _as_control(points, degree, weights)
        count = len(points)
        around = np.arange(count + degree) % count
        if knots is None:
            knots = uniform_knots(count + degree, degree)
        else:
            knots = periodic_knots(as_knots(knots, count, 0), degree)
        return cls(points[around], degree, weights[around], knots)

    @property
    def domain(self) -> tuple[float, float]:
        """The first and the last parameter."""
        return float(self.knots[self.degree]), float(self.knots[-self.degree - 1])

    @property
    def breaks(self) -> Floats:
        """The parameters at which the spans start, and the end of the last."""
        return span_breaks(self.knots, self.degree)

    @property
    def rational(self) -> bool:
        """Whether the weights differ, and so shape the curve."""
        return bool((self.weights != self.weights[0]).any())

    @property
    def is_cubic(self) -> bool:
        """Whether each span is exactly a cubic. Weights do not bend a straight one."""
        return self.degree == 1 or (self.degree <= 3 and not self.rational)

    @property
    def homogeneous(self) -> Floats:
        """The control points times their weights, then the weights, ``(n, dim + 1)``."""
        return np.column_stack([self.points * self.weights[:, None], self.weights])

    def evaluate(self, u: ArrayLike) -> Floats:
        """The points at parameters of any shape within the domain, ``(..., dim)``."""
        return self.derivative(u, 0)

    def derivative(self, u: ArrayLike, order: int = 1) -> Floats:
        """A derivative by u, ``(..., dim)``; at a knot, that of the span that starts there."""
        order = as_count(order, "the order of a derivative")
        u = within_domain(u, *self.domain)
        control = self.homogeneous
        lifted = [
            evaluate_spline(control, self.knots, self.degree, u.ravel(), k)
            for k in range(order + 1)
        ]
        return plain_derivative(lifted).reshape(*u.shape, self.points.shape[1])

    def spans(self) -> Curves:
        """The exact Bézier spans in homogeneous form, ``(spans, degree + 1, dim + 1)``."""
        return bezier_spans(self.homogeneous, self.knots, self.degree)

    def to_cubics(self, accuracy: float) -> Curves:
        """A chain of cubics ``(n, 4, dim)`` that stays within the distance `accuracy`.

        A polynomial curve of degree 3 or less gives one exact cubic a span.
        """
        accuracy = as_accuracy(accuracy)
        if self.is_cubic:
            return elevate(bezier_spans(self.points, self.knots, self.degree), 3)
        return fit_cubics([Source(self.spans(), accuracy, rational=True)])[0].cubics

    def insert_knot(self, u: float, times: int = 1) -> Self:
        """The same curve with more knots at u, and as many more control points."""
        u = float(within_domain(as_number(u, "u"), *self.domain))
        control, knots = self.homogeneous, self.knots
        for _ in range(as_count(times, "times")):
            control, knots = insert_knot(control, knots, self.degree, u)
        return self._from_homogeneous(control, knots)

    def trimmed(self, start: float, end: float) -> Self:
        """The part between two parameters, which keep their meaning."""
        start, end = within_domain([start, end], *self.domain)
        if start >= end:
            raise CurveError(f"a part must start before it ends, not run from {start} to {end}")
        return self._from_homogeneous(
            *trim_spline(self.homogeneous, self.knots, self.degree, start, end)
        )

    def with_points(self, points: ArrayLike) -> Self:
        """The curve of as many other control points, in any dimension."""
        return type(self)(points, self.degree, self.weights, self.knots)

    def transformed(self, matrix: ArrayLike) -> Self:
        """This curve with its first three coordinates moved by a 4×4 affine matrix."""
        matrix = as_finite(matrix, "the matrix")
        if matrix.shape != (4, 4) or self.points.shape[1] < 3:
            raise CurveError("a transform needs a 4×4 matrix, and points in 3 dimensions or more")
        return self.with_points(
            np.hstack([transform(matrix, self.points[:, :3]), self.points[:, 3:]])
        )

    def _from_homogeneous(self, control: Floats, knots: Floats) -> Self:
        weights = control[:, -1]
        points = control[:, :-1] / np.where(weights == 0, 1.0, weights)[:, None]
        if not self.rational:  # rounding in the blends must not make it so
            weights = np.full(len(weights), self.weights[0])
        return type(self)(points, self.degree, weights, knots)

    def _require_positive_denominator(self) -> None:
        sums = bezier_spans(self.weights[:, None], self.knots, self.degree)
        dips = sums[(sums < 0).any(axis=(1, 2))]
        if sums[:, [0, -1]].min() <= 0 or (len(dips) and bounds(dips)[0].min() <= 0):
            raise CurveError(
                "the weights add up to zero or less somewhere along the curve, which leaves it "
                "undefined there. Give the points a weight above zero"
            )


def _as_control(points: ArrayLike, degree: int, weights: ArrayLike | None) -> tuple[Floats, Floats]:
    """Checked copies of the points and the weights."""
    as_count(degree, "the degree", least=1)
    points = as_points(points)
    weights = np.ones(len(points)) if weights is None else as_finite(weights, "weights")
    if weights.shape != (len(points),):
        raise CurveError(f"{len(points)} points need as many weights, not {weights.shape}")
    return points.copy(), weights.copy()
