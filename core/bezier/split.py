"""Parts of curves, by de Casteljau's construction."""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, as_curves, as_finite


def split(curves: ArrayLike, t: ArrayLike) -> tuple[Curves, Curves]:
    """The parts before and after `t`, which broadcasts against the batch.

    >>> [part.tolist() for part in split([[0.0], [4.0], [0.0]], 0.5)]
    [[[0.0], [2.0], [2.0]], [[2.0], [2.0], [0.0]]]
    """
    row, t = as_curves(curves), as_finite(t, "t")[..., None, None]
    shape = np.broadcast_shapes(row.shape, t.shape)
    left, right = np.empty(shape), np.empty(shape)
    for i in range(shape[-2]):
        left[..., i, :], right[..., -1 - i, :] = row[..., 0, :], row[..., -1, :]
        row = (1 - t) * row[..., :-1, :] + t * row[..., 1:, :]
    return left, right


def subrange(curves: ArrayLike, start: ArrayLike, end: ArrayLike) -> Curves:
    """The part from `start` to `end`, which broadcast against the batch.

    They may be equal, in falling order (which reverses the curve) or outside 0 to 1.
    """
    curves = as_curves(curves)
    start, end = as_finite(start, "start")[..., None, None], as_finite(end, "end")[..., None, None]
    table = np.broadcast_to(curves, np.broadcast_shapes(curves.shape, start.shape, end.shape)).copy()
    degree = table.shape[-2] - 1
    part = np.empty_like(table)
    for i in range(degree + 1):
        row = table
        for _ in range(degree - i):
            row = (1 - start) * row[..., :-1, :] + start * row[..., 1:, :]
        part[..., i, :] = row[..., 0, :]
        table = (1 - end) * table[..., :-1, :] + end * table[..., 1:, :]
    return part
