"""The tensor-product surface: S(u, v) = Σ Σ N_i(u) M_j(v) w_ij P_ij / Σ Σ N_i(u) M_j(v) w_ij.

Bézier, cardinal, B-spline and NURBS surfaces are all held as this one type, and all that is done
to it is the curve code applied along one axis of its net and then along the other.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import comb
from typing import Literal, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite, extent, norm
from ..errors import CurveError
from ..splines.bspline import basis, bezier_spans, evaluate_spline, trim_spline
from ..splines.knots import as_knots
from ..splines.nurbs import Nurbs
from .contraction import on_grid, on_pairs
from .direction import Direction

Axis: TypeAlias = Literal[0, 1]
"""0 is u, the first axis of the net; 1 is v."""
AXES: tuple[Axis, Axis] = (0, 1)

# Of the surface's size: points this close are one, to within a few roundings to float32.
COINCIDENT = 1e-6


@dataclass(frozen=True, eq=False)
class Surface:
    """A net of weighted control points in 3D, with a basis in each direction.

    It faces the way of S_u × S_v. A closed direction is one whose two ends meet.

    >>> line = Direction.bezier(1, np.array([0.0, 1.0]))
    >>> saddle = Surface.of([[[0, 0, 0], [0, 2, 0]], [[2, 0, 0], [2, 2, 4]]], line, line)
    >>> saddle.evaluate(0.5, [0.5, 1]).tolist()
    [[1.0, 1.0, 1.0], [1.0, 2.0, 2.0]]
    """

    net: Floats  # (u.count, v.count, 4): each point times its weight, then the weight
    u: Direction
    v: Direction

    def __post_init__(self) -> None:
        as_finite(self.net, "control points")
        for count, direction in zip(self.net.shape, self.directions, strict=False):
            as_knots(direction.knots, count, direction.degree)
            if (direction.repeats(direction.breaks[1:-1]) > direction.degree).any():
                raise CurveError("a knot that repeats more than the degree tears the surface apart")
        if self.net[..., 3].min() <= 0:
            self._require_positive_denominator()

    @classmethod
    def of(
        cls, points: ArrayLike, u: Direction, v: Direction, weights: ArrayLike | None = None
    ) -> Self:
        """The surface of control points ``(u.count, v.count, 3)`` and their weights."""
        return cls(weighted(points, weights), u, v)

    @property
    def directions(self) -> tuple[Direction, Direction]:
        """The two bases, by axis."""
        return self.u, self.v

    @property
    def weights(self) -> Floats:
        """``(u.count, v.count)``"""
        return self.net[..., 3]

    @property
    def points(self) -> Floats:
        """The control points, ``(u.count, v.count, 3)``. One with no weight is at the origin."""
        return unweighted(self.net)

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the control points."""
        return extent(self.points[self.weights > 0])

    def evaluate(self, u: ArrayLike, v: ArrayLike, *, paired: bool = False) -> Floats:
        """The points on the grid of every u with every v, ``(*u.shape, *v.shape, 3)``.

        With `paired`, u and v broadcast and each u goes with its own v, ``(..., 3)``.
        """
        return self._lifted(u, v, 0, 0, paired, project=True)

    def derivatives(
        self, u: ArrayLike, v: ArrayLike, order: int = 1, *, paired: bool = False
    ) -> dict[tuple[int, int], Floats]:
        """Every derivative up to a total `order`, keyed by how often it is by u and by v.

        Each is shaped as from `evaluate`. At a knot it is that of the span that starts there.
        """
        orders = [(i, j) for i in range(order + 1) for j in range(order + 1 - i)]
        if (self.weights == 1).all():
            return {(i, j): self._lifted(u, v, i, j, paired)[..., :3] for i, j in orders}
        lifted = {(i, j): self._lifted(u, v, i, j, paired) for i, j in orders}
        found: dict[tuple[int, int], Floats] = {}
        for i, j in orders:  # Leibniz's rule on weight × surface, solved for its last term
            rest = lifted[i, j][..., :3]
            for a, b in list(product(range(i + 1), range(j + 1)))[:-1]:
                rest = rest - comb(i, a) * comb(j, b) * lifted[i - a, j - b][..., 3:] * found[a, b]
            found[i, j] = rest / lifted[0, 0][..., 3:]
        return found

    def iso_curve(self, axis: Axis, at: float) -> Nurbs:
        """The exact curve on which the parameter of `axis` is `at`; the other runs along it."""
        fixed, free = self.directions[axis], self.directions[1 - axis]
        row = evaluate_spline(self.net, fixed.knots, fixed.degree, fixed.within([at]), axis=axis)
        row = row.squeeze(axis)
        return Nurbs(unweighted(row), free.degree, row[:, 3], free.knots)

    def split(self, axis: Axis, at: float) -> tuple[Self, Self]:
        """The parts before and after a parameter. Both parameters keep their meaning."""
        direction = self.directions[axis]
        low, high = direction.domain
        if not low < at < high:
            raise CurveError(f"a surface splits strictly between {low:g} and {high:g}, not at {at}")
        before, after = (
            self._with(axis, *trim_spline(self.net, direction.knots, direction.degree, *ends, axis))
            for ends in ((low, at), (at, high))
        )
        return before, after

    def patches(self) -> Floats:
        """The exact weighted Bézier patches, ``(u spans, v spans, rows, columns, 4)``."""
        return self._patches_of(self.net)

    def transformed(self, matrix: Floats) -> Self:
        """The surface moved by a 4×4 affine matrix. A mirrored one turns inside out."""
        return replace(self, net=self.net @ matrix.T)

    def flipped(self, axis: Axis = 0) -> Self:
        """The same shape facing the other way: `axis` runs backwards over the same domain."""
        direction = self.directions[axis]
        knots = sum(direction.domain) - direction.knots[::-1]
        return self._with(axis, np.flip(self.net, axis), knots)

    def is_closed(self, axis: Axis) -> bool:
        """Whether the surface ends where it starts along `axis`."""
        start, end = self._borders(axis)
        return bool(norm(end - start).max() <= COINCIDENT * self.size)

    def poles(self, axis: Axis) -> tuple[bool, bool]:
        """Whether the border at the start of `axis`, and that at its end, is a single point."""
        start, end = (extent(border) <= COINCIDENT * self.size for border in self._borders(axis))
        return start, end

    def _with(self, axis: Axis, net: Floats, knots: Floats) -> Self:
        changed = Direction(self.directions[axis].degree, knots)
        return replace(self, net=net, v=changed) if axis else replace(self, net=net, u=changed)

    def _borders(self, axis: Axis) -> Floats:
        """Enough points of the two borders to tell rational curves apart, ``(2, m, 3)``."""
        across = self.directions[1 - axis]
        ends, along = self.directions[axis].domain, across.even(2 * across.degree)
        return self.evaluate(along, ends).swapaxes(0, 1) if axis else self.evaluate(ends, along)

    def _lifted(
        self, u: ArrayLike, v: ArrayLike, by_u: int, by_v: int, paired: bool, project: bool = False
    ) -> Floats:
        """A derivative of the weighted surface, ``(..., 4)``, or its projection ``(..., 3)``."""
        u, v = self.u.within(u), self.v.within(v)
        if paired:
            u, v = np.broadcast_arrays(u, v)
        along_u = basis(self.u.knots, self.u.degree, u.ravel(), by_u)
        along_v = basis(self.v.knots, self.v.degree, v.ravel(), by_v)
        values = (on_pairs if paired else on_grid)(self.net, along_u, along_v, project)
        return values.reshape(*u.shape, *(() if paired else v.shape), values.shape[-1])

    def _patches_of(self, control: Floats) -> Floats:
        strips = bezier_spans(control, self.v.knots, self.v.degree, axis=1)
        return bezier_spans(strips, self.u.knots, self.u.degree, axis=0).swapaxes(1, 2)

    def _require_positive_denominator(self) -> None:
        """Hull tests need weights that are not negative, and a patch needs them at its corners."""
        patches = self._patches_of(self.weights)
        corners = patches[:, :, :: self.u.degree, :: self.v.degree]
        if self.weights.min() < 0 or corners.min() <= 0:
            raise CurveError(
                "a weight is negative, or all that act on some part of the surface are zero. "
                "Give the points a weight above zero"
            )


def weighted(points: ArrayLike, weights: ArrayLike | None = None) -> Floats:
    """A grid of points ``(rows, columns, 3)`` times their weights, then the weights."""
    points = as_finite(points, "control points")
    if points.ndim != 3 or points.shape[2] != 3 or min(points.shape) < 2:
        raise CurveError(
            f"a control grid must have the shape (rows, columns, 3), 2 by 2 at least, "
            f"not {points.shape}"
        )
    weights = np.ones(points.shape[:2]) if weights is None else as_finite(weights, "weights")
    if weights.shape != points.shape[:2]:
        raise CurveError(f"the weights must have the shape {points.shape[:2]}, not {weights.shape}")
    return np.concatenate([points * weights[..., None], weights[..., None]], axis=-1)


def unweighted(net: Floats) -> Floats:
    """The points ``(..., 3)`` of weighted ones ``(..., 4)``; the origin where the weight is 0."""
    return net[..., :3] / np.where(net[..., 3:] > 0, net[..., 3:], 1.0)
