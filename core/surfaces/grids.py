"""Surfaces from a grid of control points or from rows of curves, with a chosen basis each way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints, norm
from ..errors import CurveError
from ..motion.blocking import nearest_first
from ..splines.cardinal import cardinal
from ..splines.knots import HIGHEST_DEGREE
from ..splines.nurbs import Nurbs
from ..splines.path import Path
from .direction import Direction, chained
from .surface import Surface, weighted


@dataclass(frozen=True)
class Basis:
    """How a line of control points becomes a curve. A NURBS is a B-spline with weights."""

    kind: Literal["BEZIER", "CARDINAL", "BSPLINE"] = "BSPLINE"
    degree: int | None = None  # by default one Bézier span, or a cubic; a cardinal is always cubic
    closed: bool = False
    tension: float = 0.0  # of a cardinal spline; 0 is Catmull–Rom
    knots: ArrayLike | None = None  # of a B-spline, as `Nurbs` or `Nurbs.closed` takes them

    def spline(self, lines: Floats) -> tuple[Floats, Direction]:
        """The control values and the basis of the splines along the first axis of `lines`."""
        if self.closed and len(lines) < 3:
            raise CurveError(f"a closed direction needs 3 points, and the grid has {len(lines)}")
        build = {"BEZIER": self._bezier, "CARDINAL": self._cardinal, "BSPLINE": self._bspline}
        if self.kind not in build:
            raise CurveError(f"the basis must be one of {', '.join(build)}, not {self.kind!r}")
        control, direction = build[self.kind](lines.reshape(len(lines), -1))
        return control.reshape(-1, *lines.shape[1:]), direction

    def _bezier(self, points: Floats) -> tuple[Floats, Direction]:
        steps = len(points) - (not self.closed)
        degree = steps if self.degree is None else min(self.degree, steps)
        if not 1 <= degree <= HIGHEST_DEGREE or steps % degree:
            fitting = [str(n) for n in range(1, HIGHEST_DEGREE + 1) if steps % n == 0]
            raise CurveError(
                f"{len(points)} points do not make Bézier patches of degree {degree}. "
                f"Choose degree {' or '.join(fitting)}, or another basis"
            )
        breaks = np.linspace(0.0, 1.0, steps // degree + 1)
        return points[np.arange(steps + 1) % len(points)], Direction.bezier(degree, breaks)

    def _cardinal(self, points: Floats) -> tuple[Floats, Direction]:
        cubics = cardinal(points, self.tension, "UNIFORM", self.closed)
        return chained(cubics), Direction.bezier(3, np.linspace(0.0, 1.0, len(cubics) + 1))

    def _bspline(self, points: Floats) -> tuple[Floats, Direction]:
        degree = 3 if self.degree is None else self.degree
        if self.knots is None:
            degree = min(degree, len(points) - 1)
        curve = (Nurbs.closed if self.closed else Nurbs)(points, degree, knots=self.knots)
        return curve.points, Direction.of(curve)


def surface_from_grid(
    points: ArrayLike, u: Basis, v: Basis, weights: ArrayLike | None = None
) -> Surface:
    """The surface of control points ``(along u, along v, 3)``, over the domain 0 to 1 each way.

    >>> grid = [[[x, y, x * y] for y in range(3)] for x in range(3)]
    >>> surface_from_grid(grid, Basis("CARDINAL"), Basis("BEZIER")).evaluate(0.5, 1).tolist()
    [1.0, 2.0, 2.0]
    """
    net, along_u = u.spline(weighted(points, weights))
    return _across(net.swapaxes(0, 1), along_u, v)


def surface_from_rows(rows: Sequence[Nurbs], v: Basis) -> Surface:
    """The surface whose control rows are these 3D curves; u runs along them, in their own basis."""
    if len(rows) < 2:
        raise CurveError("a surface needs at least 2 rows")
    along = Direction.of(rows[0])
    for number, row in enumerate(rows):
        if not along.matches(Direction.of(row)):
            raise CurveError(f"row {number} differs from row 0 in its points, degree or knots")
    return _across(np.stack([row.homogeneous for row in rows]), along, v)


def curve_of(path: Path, straight: bool = False) -> Nurbs:
    """A path as the NURBS of its points and handles; if it is `straight`, of its points alone."""
    spans = path.cubics[:, ::3] if straight else path.cubics
    direction = Direction.bezier(spans.shape[1] - 1, np.arange(len(spans) + 1.0))
    return Nurbs(chained(spans), direction.degree, knots=direction.knots)


def shortest_order(rows: Sequence[Floats]) -> Ints:
    """Rows of points from one side to the other; in their own order unless another is shorter.

    >>> shortest_order([np.array([[0.0, y], [1.0, y]]) for y in (0, 2, 1, 3)]).tolist()
    [0, 2, 1, 3]
    """
    # With its spread as one more coordinate, a ring is told from the others about its centre.
    marks = np.array([[*row.mean(axis=0), norm(row.std(axis=0))] for row in rows])
    chain = np.asarray(nearest_first(marks, int(norm(marks - marks.mean(axis=0)).argmax())))
    orders = np.arange(len(rows)), chain if chain[0] < chain[-1] else chain[::-1]
    return min(orders, key=lambda order: norm(np.diff(marks[order], axis=0)).sum())


def _across(rows: Floats, u: Direction, v: Basis) -> Surface:
    net, along_v = v.spline(rows)
    return Surface(np.ascontiguousarray(net.swapaxes(0, 1)), u, along_v)
