"""The polyline that Blender draws for a NURBS: even steps of the parameter, blind to the knots."""

import numpy as np

from ..arrays import Floats, norm
from ..tolerances import FLOAT32_ROUNDING
from .nurbs import Nurbs

# How many float32 roundings each of Blender's samples is allowed, on average.
_ROUNDINGS = 4


def drawn_steps(nurbs: Nurbs, cyclic: bool, resolution: int) -> int:
    """The number of edges in the polyline."""
    if cyclic:
        return resolution * (len(nurbs.points) - nurbs.degree)
    return resolution * (len(nurbs.points) - 1) - 1


def drawn_points(nurbs: Nurbs, cyclic: bool, resolution: int) -> Floats:
    """Its vertices ``(steps + 1, 3)``, with the drift that comes of adding up steps in float32."""
    steps, (start, end) = drawn_steps(nurbs, cyclic, resolution), nurbs.domain
    strides = np.full(steps + (not cyclic), (end - start) / max(steps, 1), dtype=np.float32)
    strides[0] = start
    points = nurbs.evaluate(np.minimum(strides.cumsum(), end))[:, :3]
    return np.concatenate([points, points[:1]]) if cyclic else points


def agrees_with_drawn_length(nurbs: Nurbs, cyclic: bool, resolution: int, length: float) -> bool:
    """Whether the polyline is as long as Blender measured, to float32."""
    points = drawn_points(nurbs, cyclic, resolution)
    noise = _ROUNDINGS * FLOAT32_ROUNDING * np.sqrt(len(points)) * (length + np.abs(points).max())
    return bool(abs(norm(np.diff(points, axis=0)).sum() - length) <= noise)
