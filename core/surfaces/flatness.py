"""How far a piece of surface may be from the flat faces that stand in for it.

A piece lies in the hull of its Bézier net, and so does any face whose corners are on the piece.
Seen along the normal of its corners' quadrilateral, the piece and the faces both lie in one slab,
and both cover the quadrilateral but for a band along each side. The slab's thickness and the widest
band therefore bound the distance between them, however the faces are laid.
"""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, dot, norm, unit
from .surface import unweighted

_LINES_IN_SKETCH = 7

# A side this much shorter than the one opposite is a pole, and has no direction of its own.
_COLLAPSED = 1e-3


@dataclass(frozen=True, eq=False)
class Flatness:
    """The measures of n pieces."""

    error: Floats  # (n,) no point of the piece or its faces is further than this from the other
    twist: Floats  # (n,) the part of the error that the four corners make
    bends: Floats  # (n, 2) how far lines along u, and along v, stray from their chords; 0 if flat
    lengths: Floats  # (n, 2) the mean of the two chords along u, and along v


def flatness(nets: Floats, accuracy: float) -> Flatness:
    """Measure pieces from their weighted nets ``(n, surfaces, rows, columns, 4)``.

    Each is measured on the surface that is least flat there. A few lines of a large net mostly show
    that it misses `accuracy`, and then the error is theirs: too small, but over `accuracy` too.
    """
    rows, columns = (spread(count, _LINES_IN_SKETCH) for count in nets.shape[2:4])
    if (len(rows), len(columns)) == nets.shape[2:4]:
        return _least_flat(nets, accuracy)
    flat = _least_flat(nets[:, :, rows[:, None], columns], accuracy)
    if (unsure := flat.error <= accuracy).any():
        for name, values in vars(_least_flat(nets[unsure], accuracy)).items():
            getattr(flat, name)[unsure] = values
    return flat


def spread(count: int, most: int) -> Ints:
    """At most so many indices, spread evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)


def _least_flat(nets: Floats, accuracy: float) -> Flatness:
    count, surfaces = nets.shape[:2]
    nets = nets.reshape(-1, *nets.shape[2:])
    points = unweighted(nets)
    if not nets[..., 3].all():  # a point with no weight has no say, so it must not widen the hull
        points = np.where(nets[..., 3:] > 0, points, points[:, :1, :1])
    error, twist, lengths = _bound(points)
    worst = np.arange(count) * surfaces + error.reshape(count, -1).argmax(axis=1)
    bends, bent = np.zeros((count, 2)), error[worst] > accuracy
    points = points[worst[bent]]
    bends[bent] = np.stack([_bend(points), _bend(points.swapaxes(1, 2))], axis=1)
    return Flatness(error[worst], twist[worst], bends, lengths[worst])


def _bound(points: Floats) -> tuple[Floats, Floats, Floats]:
    """The error, the twist and the lengths, from control points ``(n, rows, columns, 3)``."""
    count, rows, columns, _ = points.shape
    corners = points[:, [0, -1, -1, 0], [0, 0, -1, -1]]
    sides = np.roll(corners, -1, axis=1) - corners
    spans = norm(sides)
    frame = _frame(sides[:, 0] - sides[:, 2], sides[:, 1] - sides[:, 3])
    collapsed = spans < _COLLAPSED * np.roll(spans, 2, axis=1)
    sides = np.where(collapsed[..., None], -np.roll(sides, 2, axis=1), sides)
    directions = np.concatenate([frame, unit(np.cross(sides, frame[:, :1]))], axis=1)

    reach = points.reshape(count, -1, 3) @ directions.swapaxes(1, 2)
    reach = _batch_last(reach).reshape(rows, columns, 7, count)
    high, low = reach.max(axis=0).max(axis=0), reach[:, :, :3].min(axis=0).min(axis=0)
    at_corners = reach[[0, -1, -1, 0], [0, 0, -1, -1], :3]
    overhang = np.maximum(high[:3] - at_corners.max(axis=0), at_corners.min(axis=0) - low)
    borders = reach[:, 0, 3], reach[-1, :, 4], reach[:, -1, 5], reach[0, :, 6]
    bands = high[3:] - np.stack([border.min(axis=0) for border in borders])
    sideways = np.maximum(bands.max(axis=0), overhang[1:].max(axis=0))
    twist, lengths = np.ptp(at_corners[:, 0], axis=0), (spans[:, :2] + spans[:, 2:]) / 2
    return np.hypot(high[0] - low[0], sideways), twist, lengths


def _bend(points: Floats) -> Floats:
    chords = points[:, -1:] - points[:, :1]
    offsets = points[:, 1:-1] - points[:, :1]
    squares = dot(chords, chords)
    shares = np.clip(dot(offsets, chords) / np.where(squares > 0, squares, 1.0), 0, 1)
    offsets -= shares[..., None] * chords
    return np.asarray(np.sqrt(dot(offsets, offsets).max(axis=(1, 2), initial=0.0)))


def _frame(along_u: Floats, along_v: Floats) -> Floats:
    """The normal and two axes in the plane, ``(n, 3, 3)``; square even where there is no plane."""
    longer = np.where((norm(along_u) > norm(along_v))[:, None], along_u, along_v)
    first = unit(np.where(longer.any(axis=1, keepdims=True), longer, [1.0, 0.0, 0.0]))
    second = np.cross(np.cross(along_u, along_v), first)
    spare = np.cross(first, np.eye(3)[np.abs(first).argmin(axis=1)])
    second = unit(np.where(second.any(axis=1, keepdims=True), second, spare))
    return np.stack([np.cross(first, second), first, second], axis=1)


def _batch_last(values: Floats) -> Floats:
    """numpy reduces quickly only over long runs of memory, and most batches are of small nets."""
    return np.ascontiguousarray(np.moveaxis(values, 0, -1))
