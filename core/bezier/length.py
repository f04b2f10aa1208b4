"""Arc length."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, Ints, as_curves, norm
from .basis import product
from .derivatives import hodograph
from .evaluate import evaluate_each
from .roots import roots

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def length(curves: ArrayLike, accuracy: float = 1e-9) -> Floats:
    """Arc lengths, ``(...)``, within a relative `accuracy`."""
    curves = as_curves(curves)
    flat = curves.reshape(-1, *curves.shape[-2:])
    owner, _, _, lengths = pieces(hodograph(flat), None, accuracy)
    return np.bincount(owner, lengths, len(flat)).reshape(curves.shape[:-2])


def gauss(velocity: Curves, weights: Curves | None, start: Floats, end: Floats) -> Floats:
    t = start[:, None] + (end - start)[:, None] * (_NODES + 1) / 2
    speed = norm(evaluate_each(velocity[:, None], t))
    if weights is not None:
        speed = speed / evaluate_each(weights[:, None], t)[..., 0] ** 2
    return np.asarray(speed @ _WEIGHTS * (end - start) / 2)


def pieces(
    velocity: Curves, weights: Curves | None, accuracy: float
) -> tuple[Ints, Floats, Floats, Floats]:
    turns = np.nan_to_num(roots(product(velocity, hodograph(velocity)).sum(axis=-1)), nan=1.0)
    fences = np.pad(turns, [(0, 0), (1, 1)], constant_values=(0, 1))
    owner, gap = np.nonzero(np.diff(fences) > 0)
    start, end = fences[owner, gap], fences[owner, gap + 1]

    def measure(owner: Ints, start: Floats, end: Floats) -> Floats:
        return gauss(velocity[owner], None if weights is None else weights[owner], start, end)

    whole = measure(owner, start, end)
    allowed = max(accuracy / 1000, 1e-15) * np.bincount(owner, whole, len(velocity))
    done = []
    for depth in range(40):
        middle = (start + end) / 2
        left, right = measure(owner, start, middle), measure(owner, middle, end)
        rough = (np.abs(left + right - whole) > allowed[owner]) & (depth < 39)
        done.append((owner[~rough], start[~rough], end[~rough], whole[~rough]))
        if not rough.any():
            break
        owner, whole = np.tile(owner[rough], 2), np.concatenate([left[rough], right[rough]])
        start, end = np.r_[start[rough], middle[rough]], np.r_[middle[rough], end[rough]]
    owner, start, end, whole = (np.concatenate(column) for column in zip(*done, strict=True))
    order = np.lexsort((start, owner))
    return owner[order], start[order], end[order], whole[order]
