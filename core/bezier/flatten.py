"""Polylines that stay within a distance of curves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, Ints, as_curves, as_number, ragged
from ..errors import CurveError
from .evaluate import evaluate_each
from .stacks import Stack, blocks, blockwise, part, stacked

# A part that needs more chords than this is first cut coarsely, so that they follow its bend.
_EVEN_CHORDS = 12
# Even chords are never quite equally good. This many more spare most parts a further cut.
_SPARE = 1.08
# Of a curve's size: finer than this takes some 100,000 chords a segment.
_FINEST_ACCURACY = 1e-10


@dataclass(frozen=True, eq=False)
class Polyline:
    """Vertices in order. Each segment has both its ends, at t = 0 and t = 1."""

    segment: Ints  # (m,) index into the flattened batch
    t: Floats  # (m,)
    points: Floats  # (m, dim)
    error: float  # no curve is further than this from its chords


def chord_error(curves: Curves) -> Floats:
    """An upper bound on how far each curve strays from the line segment between its ends."""
    return blockwise(lambda stack: [_chord_error(stack)], curves)[0]


def flatten(curves: ArrayLike, accuracy: float) -> Polyline:
    """Chords that stay within the distance `accuracy` of the curves, proved by their hulls.

    >>> flatten([[0, 0], [1, 2], [2, 0]], 0.3).points.tolist()
    [[0.0, 0.0], [1.0, 1.0], [2.0, 0.0]]
    """
    curves, accuracy = as_curves(curves), as_number(accuracy, "the accuracy")
    curves = curves.reshape(-1, *curves.shape[-2:])
    offsets = curves - curves[:, :1]
    finest = _FINEST_ACCURACY * np.abs(offsets).max(initial=0.0)
    if accuracy <= finest:
        raise CurveError(
            f"the accuracy must be above {finest:.3g} for curves of this size, not {accuracy}"
        )
    owner, start, end = np.arange(len(curves)), np.zeros(len(curves)), np.ones(len(curves))
    vertices, reached = [(owner, end)], 0.0
    while len(owner):
        errors = np.concatenate(
            [
                _chord_error(part(stacked(offsets[owner[block]]), start[block], end[block]))
                for block in blocks(len(owner), *curves.shape[1:])
            ]
        )
        flat = errors <= accuracy
        vertices.append((owner[flat], start[flat]))
        reached = max(reached, float(errors[flat].max(initial=0.0)))
        owner, start, end = _cut(owner[~flat], start[~flat], end[~flat], errors[~flat] / accuracy)
    owner, t = map(np.concatenate, zip(*vertices, strict=True))
    order = np.lexsort((t, owner))
    owner, t = owner[order], t[order]
    points = [evaluate_each(curves[owner[b]], t[b]) for b in blocks(len(t), *curves.shape[1:])]
    return Polyline(owner, t, np.concatenate(points), reached)


def _cut(owner: Ints, start: Floats, end: Floats, excess: Floats) -> tuple[Ints, Floats, Floats]:
    """Even parts, as many as an error that falls with the square of the width calls for."""
    needed = _SPARE * np.sqrt(excess)
    counts = np.ceil(np.where(needed > _EVEN_CHORDS, needed / _EVEN_CHORDS, needed)).astype(np.intp)
    parent, index = ragged(counts)
    start, width = start[parent], ((end - start) / counts)[parent]
    return owner[parent], start + index * width, start + (index + 1) * width


def _chord_error(stack: Stack) -> Floats:
    """The furthest inner control point's distance, times the most that those weigh together."""
    inner, chord = stack[1:-1] - stack[0], stack[-1] - stack[0]
    squared = (chord * chord).sum(axis=0)
    along = np.einsum("kdn,dn->kn", inner, chord) / np.where(squared > 0, squared, 1.0)
    inner -= along.clip(0, 1)[:, None] * chord
    furthest = np.sqrt(np.einsum("kdn,kdn->kn", inner, inner).max(axis=0, initial=0.0))
    return np.asarray(max(1 - 2.0 ** (2 - len(stack)), 0) * furthest)
