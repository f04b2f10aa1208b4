"""What a Bézier path needs so that all that rode its NURBS in Blender goes on as before.

Followers, the Curve modifier and bevels run on the polyline that Blender draws, and Blender draws
the two kinds of spline by different rules.
"""

from dataclasses import replace
from math import ceil

import numpy as np

from ..arrays import norm, unit
from ..bezier.derivatives import tangents
from ..splines.convert import Conversion
from ..splines.drawn import drawn_steps
from ..splines.nurbs import Nurbs
from ..splines.path import Path
from .frames import carried, roll_between, upright

# The most steps that Blender takes along a segment.
_HIGHEST_RESOLUTION = 1024
# Steps that differ by less than this share draw a polyline that looks the same.
_SAME_STEP = 0.05
# Radians. Less is float32 noise, and should not show up in the tilt.
_LEAST_ROLL = 1e-5


def matching_resolution(conversion: Conversion, nurbs: Nurbs, resolution: int) -> int:
    """The resolution at which the path is drawn as finely as its NURBS was at `resolution`.

    Where it can have the same steps it gets them. Else it has no fewer, cuts its bends by
    no more than the NURBS cut its worst, and the resolution does not go down.
    """
    steps = drawn_steps(nurbs, conversion.path.cyclic, resolution)
    covered = conversion.shares * steps
    nearest = round(float(covered.mean()))
    if np.abs(covered - nearest).max() < _SAME_STEP * nearest:
        return min(nearest, _HIGHEST_RESOLUTION)
    # A chord cuts into a bend by an eighth of the second derivative, over the square of the steps.
    cuts = 0.75 * norm(np.diff(conversion.path.cubics, n=2, axis=1)).max(axis=1)
    worst = max((cuts / np.maximum(covered, 1) ** 2).max(), conversion.accuracy)
    needed = max(resolution, steps / len(covered), np.sqrt(cuts.max() / worst))
    return min(ceil(needed), _HIGHEST_RESOLUTION)


def starting_at_last_point(path: Path) -> Path:
    """A cyclic path renumbered for Blender's riders, which set out along the closing segment."""
    names = ("points", "left", "right", "tilt", "radius")
    points, left, right, tilt, radius = (np.roll(getattr(path, name), -1, 0) for name in names)
    return replace(path, points=points, left=left, right=right, tilt=tilt, radius=radius)


def with_same_twist(path: Path, nurbs: Nurbs) -> Path:
    """An open path, tilted to make up for where Blender's Minimum twist starts.

    It starts upright along the first handle of a Bézier, but along the first edge of the control
    polygon of a NURBS, which without Endpoint is not the way that the curve sets out.
    """
    edge, ahead = unit(nurbs.points[1, :3] - nurbs.points[0, :3]), tangents(path.cubics[0], 0.0)
    roll = roll_between(ahead, upright(ahead), carried(upright(edge), edge, ahead))
    return replace(path, tilt=path.tilt + roll) if edge.any() and abs(roll) > _LEAST_ROLL else path
