"""Cardinal splines: through every point, with a tangent that its two neighbours decide."""

from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, as_finite, norm
from ..errors import CurveError

Spacing: TypeAlias = Literal["UNIFORM", "CENTRIPETAL", "CHORDAL"]

# A segment lasts as long as this power of its chord.
_POWERS: dict[Spacing, float] = {"UNIFORM": 0.0, "CENTRIPETAL": 0.5, "CHORDAL": 1.0}


def cardinal(
    points: ArrayLike,
    tension: float = 0.0,
    spacing: Spacing = "CENTRIPETAL",
    cyclic: bool = False,
) -> Curves:
    """The cubics ``(..., segments, 4, dim)`` through points ``(..., n, dim)``.

    Tension 0 is Catmull–Rom, and 1 draws the handles in altogether. Centripetal spacing makes no
    loop or cusp within a segment, however uneven the points. Beyond an open end, the points are
    taken to go on in a straight line. A repeated point gives a segment that stays on it, and the
    curve passes as if it were there once; with uniform spacing it counts as a point like any other.

    >>> cardinal([[0, 0], [3, 3], [6, 0]], spacing="UNIFORM")[0].tolist()
    [[0.0, 0.0], [1.0, 1.0], [2.0, 3.0], [3.0, 3.0]]
    """
    starts, ends, durations = segments_between(points, spacing, cyclic)
    slopes = (ends - starts) / np.where(durations > 0, durations, 1.0)
    leaving, arriving = (_parabola_slopes(slopes, durations, side, cyclic) for side in (-1, 1))
    slack = 1 - as_finite(tension, "the tension")
    return hermite_cubics(starts, ends, slack * leaving, slack * arriving, durations)


def segments_between(
    points: ArrayLike, spacing: Spacing, cyclic: bool
) -> tuple[Floats, Floats, Floats]:
    """The start and end ``(..., segments, dim)`` of each segment, and its duration ``(..., 1)``."""
    points = as_finite(points, "points")
    if points.ndim < 2 or points.shape[-2] < 2 or not points.shape[-1]:
        raise CurveError(f"at least two points are needed, as (..., n, dim), not {points.shape}")
    if spacing not in _POWERS:
        raise CurveError(f"the spacing must be one of {', '.join(_POWERS)}, not {spacing!r}")
    count = points.shape[-2] - (not cyclic)
    starts, ends = points[..., :count, :], np.roll(points, -1, axis=-2)[..., :count, :]
    return starts, ends, norm(ends - starts)[..., None] ** _POWERS[spacing]


def hermite_cubics(
    starts: Floats, ends: Floats, leaving: Floats, arriving: Floats, durations: Floats
) -> Curves:
    """The cubics that last `durations` and have these velocities at their ends."""
    third = durations / 3
    return np.stack([starts, starts + third * leaving, ends - third * arriving, ends], axis=-2)


def _parabola_slopes(slopes: Floats, durations: Floats, side: int, cyclic: bool) -> Floats:
    """The velocity at one end of each segment: that of the parabola through it and its neighbour.

    The neighbour is the nearest segment on that side that moves; without one, the segment itself.
    """
    slopes, durations = slopes[..., ::-side, :], durations[..., ::-side, :]
    own = np.arange(slopes.shape[-2])[:, None]
    latest = np.maximum.accumulate(np.where(durations > 0, own, -1), axis=-2)
    other = np.roll(latest, 1, axis=-2)
    other[..., 0, :] = -1
    other = np.where(other >= 0, other, latest[..., -1:, :] if cyclic else own)
    other_slopes, other_durations = (np.take_along_axis(a, other, -2) for a in (slopes, durations))
    both = durations + other_durations
    blend = (other_durations * slopes + durations * other_slopes) / np.where(both > 0, both, 1.0)
    return np.asarray(blend[..., ::-side, :])
