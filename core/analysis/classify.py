"""The kind of a cubic, and where its inflections, its cusp or its crossing lie.

All of it follows from the quadratic q of `bend`, and from its discriminant D. Simple roots of q are
inflections. A cubic that turns by more than half a turn has two of those where D > 0, a cusp where
D = 0 and a crossing where D < 0, as far as they fall within the segment.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..arrays import Bools, Curves, Floats, as_curves, as_finite
from ..errors import CurveError
from .bend import Bend, bend_of
from .planes import as_normal

Kinds = NDArray[np.int8]

# So many cubics, with all that is computed from them, stay in the processor's cache.
BLOCK = 4096


class Kind(IntEnum):
    """What a segment does between its ends."""

    POINT = 0
    LINE = 1
    ARCH = 2
    SINGLE_INFLECTION = 3
    DOUBLE_INFLECTION = 4
    CUSP = 5
    LOOP = 6


@dataclass(frozen=True, eq=False)
class Classification:
    """The verdict on each segment of a batch."""

    kind: Kinds  # (...) values of `Kind`
    t: Floats  # (..., 2) the inflections, the cusp or the crossing: ascending, padded with NaN
    canonical: Floats  # (..., 2) see `canonical`; NaN where the first three points are in line
    planar: Bools  # (...) a segment that is not flat was judged in a plane all the same


def classify(
    cubics: ArrayLike, normal: ArrayLike | None = None, noise: ArrayLike | None = None
) -> Classification:
    """Classify cubics ``(..., 4, 2 or 3)``.

    A 3D cubic is judged as seen along `normal`, by default in the plane that fits its control
    points best. `noise` ``(...)`` is how far a control point may be from where it was meant to be,
    by default what rounding to float32 does. Within that, a line stays a line and a cusp a cusp.

    >>> found = classify([[0, 0], [0, 1], [2, 1], [2, 2]])
    >>> Kind(found.kind).name, found.t.tolist(), found.canonical.tolist()
    ('SINGLE_INFLECTION', [0.5, nan], [1.0, 2.0])
    """
    cubics = _as_cubics(cubics)
    batch = cubics.shape[:-2]
    kind, planar = np.empty(batch, np.int8), np.empty(batch, bool)
    t, canonical = np.empty((*batch, 2)), np.empty((*batch, 2))
    for block, bend in _bends(cubics, normal, noise):
        found = classify_bend(bend)
        kind.reshape(-1)[block], planar.reshape(-1)[block] = found.kind, found.planar
        t.reshape(-1, 2)[block], canonical.reshape(-1, 2)[block] = found.t, found.canonical
    return Classification(kind[()], t, canonical, planar[()])


def inflections(
    cubics: ArrayLike, normal: ArrayLike | None = None, noise: ArrayLike | None = None
) -> Floats:
    """Where the bend changes side, 0 < t < 1: ``(..., 2)``, ascending and padded with NaN.

    The arguments are those of `classify`.

    >>> inflections([[0, 0], [0, 1], [2, 1], [2, 2]]).tolist()
    [0.5, nan]
    """
    cubics = _as_cubics(cubics)
    t = np.empty((*cubics.shape[:-2], 2))
    for block, bend in _bends(cubics, normal, noise):
        discriminant, _, cusp = _discriminate(bend)
        _simple_roots(bend, discriminant, cusp, out=t.reshape(-1, 2)[block])
    return t


def classify_bend(bend: Bend) -> Classification:
    """Classify cubics whose bend is at hand."""
    start, middle, end = bend.terms
    discriminant, hooked, cusp = _discriminate(bend)
    t, canonical = np.empty((2, len(start), 2))
    _simple_roots(bend, discriminant, cusp, out=t)
    curved = bend.terms.any(axis=0)
    inflected = np.isfinite(t).view(np.int8)
    kind = np.int8(Kind.LINE) + curved + inflected[:, 0] + inflected[:, 1]
    kind[bend.point], t[bend.point] = Kind.POINT, np.nan

    knotted = np.flatnonzero(cusp | (hooked & (discriminant < 0)))
    if len(knotted):
        first, second, last = bend.terms.take(knotted, axis=1)
        leading, is_cusp = first - second + last, cusp[knotted]
        centre = (first - second / 2) / leading
        spread = np.sqrt(0.75 * np.abs(discriminant[knotted])) / np.abs(leading)
        is_loop = ~is_cusp & (
            spread - np.minimum(centre, 1 - centre) <= bend.slack[knotted] / np.abs(leading)
        )
        loops, cusps = knotted[is_loop], knotted[is_cusp]
        kind[loops], kind[cusps] = Kind.LOOP, Kind.CUSP
        t[loops, 0] = np.maximum(centre - spread, 0.0)[is_loop]
        t[loops, 1] = np.minimum(centre + spread, 1.0)[is_loop]
        t[cusps, 0] = centre[is_cusp]

    with np.errstate(invalid="ignore"):
        inverse = (start != 0) / start
    canonical[:, 0], canonical[:, 1] = 1 + middle * inverse, 1 - end * inverse
    return Classification(kind, t, canonical, bend.planar)


def _as_cubics(cubics: ArrayLike) -> Curves:
    cubics = as_curves(cubics)
    if cubics.shape[-2:] not in ((4, 2), (4, 3)):
        raise CurveError(f"cubics must have the shape (..., 4, 2 or 3), not {cubics.shape}")
    return cubics


def _bends(
    cubics: Curves, normal: ArrayLike | None, noise: ArrayLike | None
) -> Iterator[tuple[slice, Bend]]:
    """The flattened batch, block by block."""
    if normal is not None and cubics.shape[-1] != 3:
        raise CurveError("only 3D cubics can be judged in a chosen plane")
    direction = None if normal is None else as_normal(normal)
    noises = None
    if noise is not None:
        noises = np.broadcast_to(as_finite(noise, "noise"), cubics.shape[:-2]).reshape(-1)
    flat = cubics.reshape(-1, *cubics.shape[-2:])
    for first in range(0, len(flat), BLOCK):
        block = slice(first, first + BLOCK)
        yield block, bend_of(flat[block], None if noises is None else noises[block], direction)


def _discriminate(bend: Bend) -> tuple[Floats, Bools, Bools]:
    """D; whether the cubic turns past half a turn; and whether D is then zero within rounding."""
    start, middle, end = bend.terms
    ends, both = start * end, start + end
    discriminant = middle * middle - 4 * ends
    hooked = (ends >= 0) & (middle * both < 0)
    cusp = hooked & (np.abs(discriminant) <= 4 * bend.slack * np.abs(both - middle))
    return discriminant, hooked, cusp


def _simple_roots(bend: Bend, discriminant: Floats, cusp: Bools, out: Floats) -> None:
    """The roots of q inside the segment, by the formula that survives any term being zero."""
    start, middle, end = bend.terms
    with np.errstate(invalid="ignore", divide="ignore"):
        half = -0.5 * (middle + np.copysign(np.sqrt(discriminant), middle))
        one, other = half / (half + end), start / (start + half)
        for root in (one, other):
            # 0/0 marks the rest as NaN several times faster than a mask does.
            inside = ((root > 0) & (root < 1) & ~cusp).astype(float)
            root *= inside / inside
    np.fmin(one, other, out=out[:, 0])
    np.maximum(one, other, out=out[:, 1])
