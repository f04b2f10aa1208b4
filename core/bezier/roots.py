"""Real roots of polynomials in the Bernstein basis."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, as_finite
from .derivatives import hodograph
from .evaluate import evaluate_each

_ROUNDING = 2.0**-50


def roots(ordinates: ArrayLike) -> Floats:
    """The roots in 0 ≤ t ≤ 1 of polynomials ``(..., n + 1)``: ``(..., n)``, ascending, NaN-padded.

    A multiple root is given once, and the zero polynomial has none.
    """
    ordinates = as_finite(ordinates, "ordinates")
    degree = ordinates.shape[-1] - 1
    if not degree:
        return np.empty((*ordinates.shape[:-1], 0))
    flat = ordinates.reshape(-1, degree + 1, 1)
    found = np.full((len(flat), degree + 1), np.nan)
    live = (flat.min(axis=(1, 2)) <= 0) & (flat.max(axis=(1, 2)) >= 0) & flat.any(axis=(1, 2))
    flat = flat[live]
    turns = np.nan_to_num(roots(hodograph(flat)[..., 0]), nan=1.0)
    fences = np.pad(turns, [(0, 0), (1, 1)], constant_values=(0, 1))
    values = evaluate_each(flat[:, None], fences)[..., 0]
    noise = _ROUNDING * degree * evaluate_each(np.abs(flat)[:, None], fences)[..., 0]
    signs = np.sign(values) * (np.abs(values) > noise)
    t = np.where(signs == 0, fences, np.nan)
    t[:, 1:][(signs[:, :-1] == 0)] = np.nan
    owner, gap = np.nonzero(signs[:, :-1] * signs[:, 1:] < 0)
    low, high, sign, own = fences[owner, gap], fences[owner, gap + 1], signs[owner, gap], flat[owner]
    for _ in range(54):
        middle = (low + high) / 2
        before = evaluate_each(own, middle)[:, 0] * sign > 0
        low, high = np.where(before, middle, low), np.where(before, high, middle)
    t[owner, gap] = high
    found[live] = np.sort(t, axis=1)
    return found[:, :degree].reshape(*ordinates.shape[:-1], degree)
