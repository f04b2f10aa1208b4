"""Surfaces as Blender holds them: no knots, but an order and three switches each way.

Blender's surfaces face the way of S_v × S_u, and it stores their points with its u running
fastest. So its v is our u, and its points in their own order are our net.
"""

from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from ..arrays import Floats
from ..errors import CurveError
from ..splines.bspline import insert_knot
from ..splines.knots import HIGHEST_DEGREE, blender_knots
from .direction import Direction, in_bezier_form
from .limits import MOST_NATIVE_POINTS, require_few_points
from .surface import Surface, unweighted


@dataclass(frozen=True)
class KnotMode:
    """The settings of one direction."""

    order: int
    endpoint: bool
    bezier: bool
    cyclic: bool

    def direction(self, count: int) -> Direction:
        """The basis for `count` points, which are followed by the first ones again if cyclic."""
        switches = {"endpoint": self.endpoint, "bezier": self.bezier, "cyclic": self.cyclic}
        return Direction(self.order - 1, blender_knots(count, self.order, **switches))


@dataclass(frozen=True, eq=False)
class NativeSurface:
    """What one spline of a Blender surface stores."""

    points: Floats  # (rows, columns, 4): x, y, z and the weight
    rows: KnotMode  # from row to row: Blender's v
    columns: KnotMode  # along a row: Blender's u

    @classmethod
    def of(cls, surface: Surface) -> Self:
        """The same shape exactly. Knots that Blender cannot hold give way to Bézier patches."""
        net, rows = _held(surface.net, surface.u, surface.is_closed(0))
        net, columns = _held(net.swapaxes(0, 1), surface.v, surface.is_closed(1))
        require_few_points(net[..., 0].size, MOST_NATIVE_POINTS, "Make a mesh instead")
        net = net.swapaxes(0, 1)
        return cls(np.concatenate([unweighted(net), net[..., 3:]], axis=-1), rows, columns)

    def surface(self) -> Surface:
        """The surface that Blender draws; refused with the cause where it draws none."""
        rows, columns, _ = self.points.shape
        u, v = self.rows.direction(rows), self.columns.direction(columns)
        wrapped = self.points[np.arange(u.count)[:, None] % rows, np.arange(v.count) % columns]
        return Surface.of(wrapped[..., :3], u, v, wrapped[..., 3])


def _held(net: Floats, direction: Direction, closed: bool) -> tuple[Floats, KnotMode]:
    """The rows of `net` and the mode in which Blender gives them this basis, or the same shape."""
    degree = direction.degree
    if degree > HIGHEST_DEGREE:
        raise CurveError(f"Blender holds no degree above {HIGHEST_DEGREE}. Make a mesh instead")
    repeats = np.array_equal(net[:degree], net[-degree:])
    if closed == repeats:
        count = len(net) - degree * closed
        for bezier, endpoint in product((False, True), (not closed, closed)):
            mode = KnotMode(degree + 1, endpoint, bezier, closed)
            with suppress(CurveError):  # Blender cannot draw so few points in this mode
                if mode.direction(count).matches(direction):
                    return net[:count], mode
    if closed and direction.span_count == 1:
        net, knots = insert_knot(net, direction.knots, degree, sum(direction.domain) / 2)
        direction = Direction(degree, knots)
    net, direction = in_bezier_form(net, direction)
    cyclic = closed and np.allclose(net[0, :, 3], net[-1, :, 3], rtol=1e-9, atol=0)
    return net[: len(net) - cyclic], KnotMode(degree + 1, True, direction.span_count > 1, cyclic)
