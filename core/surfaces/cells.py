"""Halving a surface's domain into rectangles on which it is flat enough.

A cell is halved across the direction in which it bends more, so a cylinder is never cut along its
axis. A cell of many patches is halved at a knot, so a plain needs one cell however fine its net is.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..bezier.basis import elevate
from ..bezier.split import split
from ..splines.bspline import bezier_spans
from .direction import chained, in_bezier_form
from .flatness import Flatness, flatness, spread
from .limits import MOST_FACES, TOO_FINE, require_few_faces
from .surface import AXES, Axis, Surface

# Cells worked on at a time, which bounds the memory.
_BLOCK = 4096

# Fewer cells than this are too large for their bends to foretell the number of faces.
_FEWEST_TO_FORECAST = 500
_PATCHES_SAMPLED_A_SIDE = 40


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
        if len(batches) == 1:
            return batches[0]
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
    if spans.prod() > _FEWEST_TO_FORECAST:
        require_few_faces(_forecast_by_patches(nets, spans, degrees, accuracy), TOO_FINE)
    whole = np.column_stack([np.zeros(2), spans])
    waiting = defaultdict(list, {nets.shape: [_Batch(nets[None], whole[None], np.ones(1))]})
    boxes, lengths, error, seen, forecast = [], [], 0.0, 0, 1.0
    while waiting:
        batch = _take(waiting)
        flat = flatness(batch.nets, accuracy)
        too_wide = np.diff(batch.boxes)[..., 0] > spans / fewest
        done = (flat.error <= accuracy) & ~too_wide.any(axis=1)
        boxes.append(batch.boxes[done])
        lengths.append(flat.lengths[done])
        error = max(error, flat.error[done].max(initial=0.0))

        one_patch = (batch.nets.shape[2:4] == degrees + 1).all()
        faces = np.maximum(2.0 - done, one_patch * _faces_needed(flat, accuracy))
        forecast, seen = forecast + faces.sum() - batch.forecast.sum(), seen + len(done)
        if seen > _FEWEST_TO_FORECAST:
            require_few_faces(forecast, TOO_FINE)

        batch, across = replace(batch, forecast=faces), _needier_axis(flat, too_wide)
        for axis in AXES:
            for half in _halves(batch[~done & (across == axis)], axis, degrees[axis]):
                waiting[half.nets.shape[1:]].append(half)
    return Cells(np.concatenate(boxes), np.concatenate(lengths), float(error))


def _bezier_net(surface: Surface) -> Floats:
    """A quadratic's hull is twice as thick as its bulge, and as a cubic's only a third more."""
    net = surface.net
    for direction in surface.directions:
        if direction.degree == 2:
            spans = bezier_spans(net.reshape(len(net), -1), direction.knots, 2)
            net = chained(elevate(spans, 3)).reshape(-1, *net.shape[1:])
        else:
            net, _ = in_bezier_form(net, direction)
        net = net.swapaxes(0, 1)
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


def _needier_axis(flat: Flatness, too_wide: Bools) -> Bools:
    """Whether to halve v rather than u. What neither bend explains is laid on the longer side."""
    rest = np.maximum(flat.error - flat.bends.sum(axis=1), 0)
    longer = np.arange(2) == flat.lengths.argmax(axis=1)[:, None]
    need = np.where(too_wide, np.inf, flat.bends + rest[:, None] * longer)
    return need[:, 1] > need[:, 0]


def _faces_needed(flat: Flatness, accuracy: float) -> Floats:
    """A bend falls with the square of a cell's width, and the twist with its area."""
    finest = np.maximum(accuracy, flat.error / MOST_FACES**2)  # more would only overflow
    cuts = np.sqrt(np.maximum(flat.bends / finest[:, None], 1))
    sharing = np.minimum(cuts.min(axis=1), 2)  # two bends get half of the accuracy each
    return np.asarray(np.maximum(sharing * cuts.prod(axis=1), flat.twist / finest))


def _forecast_by_patches(nets: Floats, spans: Ints, degrees: Ints, accuracy: float) -> float:
    """The faces that a sample of the patches foretells, long before halving gets to them."""
    rows, columns = (
        spread(count, _PATCHES_SAMPLED_A_SIDE)[:, None] * degree + np.arange(degree + 1)
        for count, degree in zip(spans, degrees, strict=True)
    )
    patches = nets[:, rows[:, None, :, None], columns[:, None, :]]
    flat = flatness(np.moveaxis(patches, 0, 2).reshape(-1, len(nets), *(degrees + 1), 4), accuracy)
    return float((_faces_needed(flat, accuracy) * (flat.error > accuracy)).mean() * spans.prod())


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
