"""Pulling a curve by a point on it.

For a cubic's point B at t, the line to the point C = u P0 + (1 − u) P3 of the chord passes through
A, the middle of de Casteljau's first row, and t alone fixes u and the ratio |BC| / |AB|. So moving
B by d moves A by d / (3t(1 − t)). Carrying the tangent at B along and running the construction
backwards then moves each handle by a multiple of d that depends on t alone.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Bools, Floats, as_finite
from ..bezier.basis import bernstein
from ..errors import CurveError
from ..splines.path import Edit, Path
from .handles import aligned, opposite
from .insert import checked_places

# Nearer to an end than this t, a handle would have to fly off, so the point there starts to follow.
END_GUARD = 0.05


def mould(
    path: Path, segment: int, t: float, target: ArrayLike, smooth: Bools | None = None
) -> Edit:
    """`path` with its point at `t` on `segment` pulled to `target`.

    At the points marked `smooth`, by default those whose handles are in line, the neighbour's
    handle swings along and keeps its length. While dragging, always start from the first path.

    >>> line = Path.from_polyline(np.array([[0.0, 0.0], [3.0, 0.0]]))
    >>> mould(line, 0, 0.5, [1.5, 0.75]).path.cubics.round(9).tolist()
    [[[0.0, 0.0], [1.0, 1.0], [2.0, 1.0], [3.0, 0.0]]]
    """
    checked_places(path, segment, t)
    target = as_finite(target, "the target")
    if target.shape != path.points.shape[1:]:
        raise CurveError(f"the target must be one position of {path.points.shape[1]} coordinates")
    smooth = aligned(path) if smooth is None else smooth
    start, end = segment, (segment + 1) % len(path.points)
    points, left, right = path.points.copy(), path.left.copy(), path.right.copy()

    cubic = np.stack([points[start], right[start], left[end], points[end]])
    moves = np.outer(_shares(t), target - bernstein(3, t) @ cubic)
    points[start], right[start], left[end], points[end] = cubic + moves
    for point, move, own, other in ((start, moves[0], right, left), (end, moves[3], left, right)):
        other[point] += move
        if smooth[point]:
            other[point] = opposite(points[point], own[point], other[point])
    return Edit.moved(replace(path, points=points, left=left, right=right))


def _shares(t: float) -> Floats:
    """How far each control point moves, as a multiple of the move of the curve's point at `t`."""
    if t > 0.5:
        return _shares(1 - t)[::-1]
    s = 1 - t
    if t >= 1 / 3:
        return np.array([0, (2 - 3 * t) / (3 * t * s**2), (3 * t - 1) / (3 * t**2 * s), 0])
    # Carrying the tangent from here on would throw the far handle the other way, so it stays.
    if t >= END_GUARD:
        return np.array([0, 1 / (3 * t * s**2), 0, 0])
    # The point takes a share that grows to the whole move at t = 0, and its handle does the rest.
    point = 1 - (t / END_GUARD) ** 2
    handle = (1 + s + s**2 + s**3 * t / END_GUARD**2) / (3 * s**2)
    return np.array([point, handle, 0, 0])
