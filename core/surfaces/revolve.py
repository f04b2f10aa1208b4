"""Surfaces of revolution: a profile crossed with an exact circle."""

from math import ceil, isfinite, tau

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite, dot, extent, norm, unit
from ..errors import CurveError
from ..splines.conics import arc, circle
from ..splines.nurbs import Nurbs
from .direction import Direction
from .surface import COINCIDENT, Surface

# Of a turn: a whole one, or a whole number of arcs, stays so when stored in float32.
_TURN_SLACK = 1e-6


def revolve(
    profile: Nurbs, axis: ArrayLike = (0, 0, 1), angle: float = tau, arcs_a_turn: int = 4
) -> Surface:
    """The surface that a 3D profile sweeps about an axis through the origin, facing outward.

    u runs anticlockwise round the axis, and v along the profile, whichever way faces outward.

    >>> tube = revolve(Nurbs([[2, 0, 0], [2, 0, 5]], degree=1))
    >>> tube.evaluate(1, 0.5).round(12).tolist()
    [0.0, 2.0, 2.5]
    """
    axis = unit(as_finite(axis, "the axis"))
    if axis.shape != (3,) or not axis.any() or profile.points.shape[1] != 3:
        raise CurveError("the axis must be a direction in 3D, and the profile a curve in 3D")
    ring = _ring(angle, arcs_a_turn)
    on_axis = (profile.points @ axis)[:, None] * axis
    outward = profile.points - on_axis
    outward[norm(outward) <= COINCIDENT * extent(profile.points)] = 0  # so that a pole closes
    if not outward.any() or not extent(profile.points):
        raise CurveError(
            "the profile is a point or lies on the axis, so it sweeps no surface. "
            "Choose another axis, or move its points away from the origin"
        )
    x, y = ring.points.T[..., None, None]
    points = on_axis + x * outward + y * np.cross(axis, outward)
    weights = np.outer(ring.weights, profile.weights)
    surface = Surface.of(points, Direction.of(ring), Direction.of(profile), weights)
    return surface if _faces_outward(profile, axis) else surface.flipped(1)


def _ring(angle: float, arcs_a_turn: int) -> Nurbs:
    turns = abs(angle) / tau
    if not (isfinite(angle) and _TURN_SLACK < turns <= 1 + _TURN_SLACK):
        raise CurveError("the angle must be more than nothing and at most a full turn, either way")
    if turns >= 1 - _TURN_SLACK:
        return circle(1.0, arcs_a_turn)
    return arc(1.0, min(angle, 0.0), abs(angle), ceil((turns - _TURN_SLACK) * arcs_a_turn))


def _faces_outward(profile: Nurbs, axis: Floats) -> bool:
    """Whether the volume ∫ r² dz is positive. A flat disc has none, and faces along the axis."""
    points = profile.evaluate(Direction.of(profile).even(16))
    heights = points @ axis
    squares = dot(points, points) - heights**2
    if np.ptp(heights) <= COINCIDENT * extent(points):
        return bool(squares[-1] <= squares[0])
    return bool((squares[1:] + squares[:-1]) @ np.diff(heights) >= 0)
