"""Polylines that stay within a distance of curves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, Ints, as_curves, dot, norm
from .evaluate import evaluate_each
from .split import split


@dataclass(frozen=True, eq=False)
class Polyline:
    """Vertices in order. Each segment has both its ends, at t = 0 and t = 1."""

    segment: Ints  # (m,) index into the flattened batch
    t: Floats  # (m,)
    points: Floats  # (m, dim)
    error: float  # no curve is further than this from its chords


def chord_error(curves: Curves) -> Floats:
    """An upper bound on how far each curve strays from the line segment between its ends."""
    offsets = curves - curves[..., :1, :]
    chord = offsets[..., -1:, :]
    squared = dot(chord, chord)
    along = (dot(offsets, chord) / np.where(squared > 0, squared, 1.0)).clip(0, 1)
    inner_weight = 1 - 2.0 ** (2 - curves.shape[-2])
    return np.asarray(inner_weight * norm(offsets - along[..., None] * chord).max(axis=-1))


def flatten(curves: ArrayLike, accuracy: float) -> Polyline:
    """Chords that stay within the distance `accuracy` of the curves."""
    curves = as_curves(curves)
    parts = curves = curves.reshape(-1, *curves.shape[-2:])
    owner, start, width, error = np.arange(len(parts)), np.zeros(len(parts)), 1.0, 0.0
    owners, starts = [owner], [start + 1]
    while len(parts):
        errors = chord_error(parts)
        flat = (errors <= accuracy) | (width < 1e-6)
        owners.append(owner[flat])
        starts.append(start[flat])
        error, width = max(error, errors[flat].max(initial=0.0)), width / 2
        parts = np.concatenate(split(parts[~flat], 0.5))
        owner, start = np.tile(owner[~flat], 2), np.r_[start[~flat], start[~flat] + width]
    owner, t = np.concatenate(owners), np.concatenate(starts)
    order = np.lexsort((t, owner))
    owner, t = owner[order], t[order]
    return Polyline(owner, t, evaluate_each(curves[owner], t), float(error))
