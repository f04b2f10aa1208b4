"""Unit normals, also where S_u × S_v vanishes: at poles, flat corners and retracted handles."""

from math import factorial

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, norm, unit
from ..splines.bspline import find_spans
from .direction import Direction
from .surface import COINCIDENT, Surface

# A pole with a retracted handle starts with the third power; one more is to spare.
_POWERS = 5


def normals(surface: Surface, u: ArrayLike, v: ArrayLike, *, paired: bool = False) -> Floats:
    """The unit normals, shaped as from `Surface.evaluate`. Zero only where there is no area.

    Where the cross product vanishes, the normal is its limit from inside the patch.
    """
    u, v = surface.u.within(u), surface.v.within(v)
    slopes = surface.derivatives(u, v, paired=paired)
    if not paired:
        u = u.reshape(u.shape + (1,) * v.ndim)
    step_u, step_v = _step_inwards(surface.u, u), _step_inwards(surface.v, v)
    along_u, along_v = slopes[1, 0], slopes[0, 1]
    across = np.cross(along_u, along_v)
    blur = COINCIDENT * surface.size
    lost = norm(across) <= blur * (norm(along_u) / np.abs(step_v) + norm(along_v) / np.abs(step_u))
    if lost.any():
        places = (np.broadcast_to(each, lost.shape)[lost] for each in (u, v, step_u, step_v))
        limit = _limit(surface, *places)
        across[lost] = np.where(limit.any(axis=-1, keepdims=True), limit, across[lost])
    return unit(across)


def _step_inwards(direction: Direction, u: Floats) -> Floats:
    """The width of each parameter's span, signed to point at the span's middle."""
    span = find_spans(direction.knots, direction.degree, u)
    low, high = direction.knots[span], direction.knots[span + 1]
    return np.where(u - low <= high - u, high - low, low - high)


def _limit(surface: Surface, u: Floats, v: Floats, step_u: Floats, step_v: Floats) -> Floats:
    """The first term that is not zero in the series of S_u × S_v along (u, v) + s · step."""
    table = surface.derivatives(u, v, _POWERS, paired=True)
    along_u, along_v = np.zeros((2, _POWERS, len(u), 3))
    for i in range(_POWERS):
        for j in range(_POWERS - i):
            factor = step_u**i * step_v**j / (factorial(i) * factorial(j))
            along_u[i + j] += (factor * np.abs(step_u))[:, None] * table[i + 1, j]
            along_v[i + j] += (factor * np.abs(step_v))[:, None] * table[i, j + 1]
    blur = COINCIDENT * surface.size
    for series in (along_u, along_v):
        series[norm(series) <= blur] = 0
    limit = np.zeros((len(u), 3))
    for power in reversed(range(_POWERS)):
        a, b = along_u[: power + 1], along_v[power::-1]
        term = np.cross(a, b).sum(axis=0)
        present = norm(term) > COINCIDENT * (norm(a) * norm(b)).sum(axis=0)
        limit[present] = term[present]
    return limit
