"""Halving a surface's domain into rectangles on which it is flat enough.

A cell is halved across the direction in which it bends more, so a cylinder is never cut along its
axis. A cell of many patches is halved at a knot, so a plain needs one cell however fine its net is.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..arrays import Bools, Floats
from ..bezier.basis import elevate
from ..bezier.split import split
from ..splines.bspline import bezier_spans
from .direction import chained
from .flatness import Flatness, bends, flatness
from .limits import require_few_faces
from .surface import Axis, Surface, unweighted

# Cells worked on at a time, which bounds the memory.
_BLOCK = 4096

# Fewer cells than this are too large for their bends to foretell the number of faces.
_FEWEST_TO_FORECAST = 500


@dataclass(frozen=True, eq=False)
class Cells:
    """Rectangles that tile the domain."""

    boxes: Floats  # (n, 2, 2) the start and the end along u, and along v, counted in spans
    lengths: Floats  # (n, 2) on the surface, along u and along v
    error: float  # the most that a cell is from flat


@dataclass(frozen=True, eq=False)
class _Batch:
    """Cells whose nets have one shape."""

    nets: Floats  # (n, surfaces, rows, columns, 4) chains of Bézier patches
    boxes: Floats  # (n, 2, 2)
    forecast: Floats  # (n,) the fewest faces that each is likely to end as

    @classmethod
    def joined(cls, batches: Sequence[Self]) -> Self:
        fields = zip(*((each.nets, each.boxes, each.forecast) for each in batches), strict=True)
        return cls(*map(np.concatenate, fields))

    def __getitem__(self, chosen: Bools | slice) -> Self:
        return type(self)(self.nets[chosen], self.boxes[chosen], self.forecast[chosen])


def flat_cells(surfaces: Sequence[Surface], accuracy: float, fewest: tuple[int, int]) -> Cells:
    """Cells on which each of some surfaces with the same bases is within `accuracy` of flat.

    No cell takes more of a direction than one part in `fewest`.
    """
    spans = np.array([direction.span_count for direction in surfaces[0].directions])
    nets = np.stack([_bezier_net(surface) for surface in surfaces])
    degrees = (np.array(nets.shape[1:3]) - 1) // spans
    whole = np.column_stack([np.zeros(2), spans])
    waiting = defaultdict(list, {nets.shape: [_Batch(nets[None], whole[None], np.ones(1))]})
    boxes, lengths, error, done, seen, forecast = [], [], 0.0, 0, 0, 1.0
    while waiting:
        batch = _take(waiting)
        points, flat = _worst_surface(batch.nets)
        too_wide = np.diff(batch.boxes)[..., 0] > spans / fewest
        bent = (flat.error > accuracy) | too_wide.any(axis=1)
        boxes.append(batch.boxes[~bent])
        lengths.append(flat.lengths[~bent])
        error = max(error, flat.error[~bent].max(initial=0.0))
        done, seen = done + len(boxes[-1]), seen + len(bent)
        forecast -= batch.forecast.sum()
        if bent.any():
            bend = bends(points[bent])
            across = _needier_axis(bend, flat.error[bent], flat.lengths[bent], too_wide[bent])
            faces = np.full(len(bend), 2.0)
            if (np.array(points.shape[1:3]) == degrees + 1).all():
                faces = np.maximum(faces, _faces_needed(bend, flat.twist[bent], accuracy))
            forecast += faces.sum()
            batch = _Batch(batch.nets[bent], batch.boxes[bent], faces)
            for axis in (0, 1):
                for half in _halves(batch[across == axis], axis, degrees[axis]):
                    waiting[half.nets.shape[1:]].append(half)
        if seen > _FEWEST_TO_FORECAST:
            require_few_faces(done + forecast, "Ask for a coarser accuracy, a larger distance")
    return Cells(np.concatenate(boxes), np.concatenate(lengths), float(error))


def _bezier_net(surface: Surface) -> Floats:
    """A quadratic's hull is twice as thick as its bulge, and as a cubic's only a third more."""
    net = surface.net
    for direction in surface.directions:
        spans = bezier_spans(net, direction.knots, direction.degree)
        if direction.degree == 2:
            spans = elevate(spans.reshape(len(spans), 3, -1), 3).reshape(-1, 4, *net.shape[1:])
        net = chained(spans).swapaxes(0, 1)
    return net


def _take(waiting: dict[tuple[int, ...], list[_Batch]]) -> _Batch:
    """A block of the largest nets, so that smaller ones gather; the newest, so that few wait."""
    shape = max(waiting, key=np.prod)
    stack = waiting[shape]
    taken = [stack.pop()]
    while stack and sum(len(each.boxes) for each in taken) < _BLOCK:
        taken.append(stack.pop())
    batch = _Batch.joined(taken)
    if len(batch.boxes) > 2 * _BLOCK:
        stack.append(batch[_BLOCK:])
        batch = batch[:_BLOCK]
    if not stack:
        del waiting[shape]
    return batch


def _worst_surface(nets: Floats) -> tuple[Floats, Flatness]:
    """For each cell, the control points and the measures of the surface that is least flat."""
    count, surfaces = nets.shape[:2]
    nets = nets.reshape(-1, *nets.shape[2:])
    points = unweighted(nets)
    if not nets[..., 3].all():  # a point with no weight has no say, so it must not widen the hull
        points = np.where(nets[..., 3:] > 0, points, points[:, :1, :1])
    flat = flatness(points)
    if surfaces == 1:
        return points, flat
    worst = np.arange(count) * surfaces + flat.error.reshape(count, -1).argmax(axis=1)
    return points[worst], Flatness(flat.error[worst], flat.twist[worst], flat.lengths[worst])


def _needier_axis(bend: Floats, error: Floats, lengths: Floats, too_wide: Bools) -> Bools:
    """Whether to halve v rather than u. What neither bend explains is laid on the longer side."""
    rest = np.maximum(error - bend.sum(axis=1), 0)
    longer = np.arange(2) == lengths.argmax(axis=1)[:, None]
    need = np.where(too_wide, np.inf, bend + rest[:, None] * longer)
    return need[:, 1] > need[:, 0]


def _faces_needed(bend: Floats, twist: Floats, accuracy: float) -> Floats:
    """A bend falls with the square of a cell's width, and the twist with its area."""
    with np.errstate(over="ignore"):
        cuts = np.sqrt(np.maximum(bend / accuracy, 1))
        sharing = np.minimum(cuts.min(axis=1), 2)  # two bends get half of the accuracy each
        return np.asarray(np.maximum(sharing * cuts.prod(axis=1), twist / accuracy))


def _halves(batch: _Batch, axis: Axis, degree: int) -> list[_Batch]:
    if not len(batch.boxes):
        return []
    nets = np.moveaxis(batch.nets, axis + 2, 1)
    spans = (nets.shape[1] - 1) // degree
    start, end = batch.boxes[:, axis].T
    if spans > 1:
        cut = spans // 2 * degree
        parts, middle = (nets[:, : cut + 1], nets[:, cut:]), start + spans // 2
    else:
        left, right = split(nets.reshape(len(nets), degree + 1, -1), 0.5)
        parts, middle = (left.reshape(nets.shape), right.reshape(nets.shape)), (start + end) / 2
    halves = []
    for part, moved_end in zip(parts, (1, 0), strict=True):
        boxes = batch.boxes.copy()
        boxes[:, axis, moved_end] = middle
        halves.append(_Batch(np.moveaxis(part, 1, axis + 2), boxes, batch.forecast / 2))
    return halves
