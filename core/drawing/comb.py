"""The curvature comb: teeth that stand out from the bend, as long as the bend is sharp."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..bezier.stacks import dots
from ..splines.chains import Chains
from .samples import sample

# A tooth at a spline's mean curvature is this share of the mean radius, unless the spline is so
# straight that it would pass the second share, of its length.
_OF_RADIUS, _OF_LENGTH = 0.28, 0.06
# In such teeth: no tooth grows longer, so that a cusp does not fill the screen.
_LONGEST = 2.5
_TEETH_IN_A_TOOTH = 4
# Curvature has no value where a handle is retracted, so the ends are taken this far in.
_INSET = 1e-4


@dataclass(frozen=True, eq=False)
class Comb:
    """The comb of the m bent segments of a batch."""

    outline: Floats  # (m, samples, 3) through the tips
    teeth: Floats  # (k, 2, 3) the root and the tip
    tooth_segment: Ints  # (k,) in the batch


def comb(chains: Chains, points: Floats, bent: Bools, scale: float = 1.0) -> Comb:
    """The comb on the `bent` segments ``(n,)``, given their `sample` at even steps.

    Each spline is scaled by its own total turning and length, which stay finite at a cusp and
    change smoothly under a drag.
    """
    steps = points.shape[2] - 1
    t = np.linspace(_INSET, 1 - _INSET, steps + 1)
    velocity, acceleration = sample(chains, t, 1), sample(chains, t, 2)
    squared_speed = dots(velocity, velocity)
    inverse = bent[:, None] / np.where(squared_speed > 0, squared_speed, np.inf)
    # In place, here and below: fresh memory for such arrays costs as much as the arithmetic.
    velocity *= dots(acceleration, velocity) * inverse
    inward = np.subtract(acceleration, velocity, out=acceleration)
    inward *= inverse
    curvature, travel = np.sqrt(dots(inward, inward)), np.sqrt(squared_speed) / (steps + 1)

    # A sample beside a cusp would claim far more turning than there is.
    turning = np.bincount(chains.chain, np.minimum(curvature * travel, 1.0).sum(axis=1))
    length = np.bincount(chains.chain, travel.sum(axis=1) * bent)
    radius = (length / np.where(turning > 0, turning, np.inf))[chains.chain]
    usual = np.minimum(_OF_RADIUS * radius, _OF_LENGTH * length[chains.chain])

    excess = np.square(np.square(curvature * (radius / _LONGEST)[:, None]))
    inward *= (scale * usual * radius)[:, None] / np.sqrt(np.sqrt(1 + excess))
    tips = np.subtract(points, inward, out=inward)
    segment, teeth = _teeth(points, tips, usual * bent / _TEETH_IN_A_TOOTH)
    return Comb(np.moveaxis(tips, 0, -1)[bent], teeth, segment)


def _teeth(roots: Floats, tips: Floats, spacing: Floats) -> tuple[Ints, Floats]:
    """Teeth spread evenly along the comb's middle line, and at most one a step."""
    count, samples = roots.shape[1:]
    legs = np.diff((roots + tips).reshape(3, -1))
    along = np.append(0, np.sqrt(dots(legs, legs)) / 2).reshape(count, samples)
    along[:, 0] = 0
    along = along @ np.triu(np.ones((samples, samples)))  # quicker than cumsum along short rows
    length = np.where(along[:, -1] > 0, along[:, -1], 1.0)
    wanted = np.ceil(length / np.where(spacing > 0, spacing, np.inf))
    each = np.minimum(wanted, samples - 1).astype(np.intp)

    teeth_before = (np.cumsum(each) - each)[:, None] + along * (each / length)[:, None]
    place = np.interp(np.arange(each.sum()) + 0.5, teeth_before.ravel(), np.arange(along.size))
    step = np.minimum(place.astype(np.intp), along.size - 2)
    share, teeth = place - step, np.empty((2, 3, len(place)))
    for end, rows in zip(teeth, (roots.reshape(3, -1), tips.reshape(3, -1)), strict=True):
        before = rows.take(step, axis=1)
        np.subtract(rows.take(step + 1, axis=1), before, out=end)
        end *= share
        end += before
    return np.repeat(np.arange(count), each), np.moveaxis(teeth, 2, 0)
