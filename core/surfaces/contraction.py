"""The double sum over a net, in blocks that stay in the cache."""

from typing import TypeAlias

import numpy as np

from ..arrays import Floats, Ints

Weights: TypeAlias = tuple[Ints, Floats]
"""At each of m parameters, the first basis function that is not zero ``(m,)`` and the values of
those from there on ``(m, degree + 1)``."""

_ROWS_IN_BLOCK = 32
_PAIRS_IN_BLOCK = 2048


def on_grid(net: Floats, along_u: Weights, along_v: Weights, project: bool) -> Floats:
    """The sum at every u with every v, ``(m, n, 4)``; with `project`, divided by its weight.

    Each direction is a product with a banded matrix. Only the band is multiplied, so the time is
    linear in the points however large the net is.
    """
    low, high = _reach(*along_u)
    columns = np.empty((4, high - low, len(along_v[0])))
    planes = np.ascontiguousarray(np.moveaxis(net[low:high], -1, 0))
    for block, band, matrix in _bands(*along_v):
        columns[..., block] = planes[..., band] @ matrix.T
    result = np.empty((len(along_u[0]), len(along_v[0]), 4 - project))
    for block, band, matrix in _bands(along_u[0] - low, along_u[1]):
        _store(matrix @ columns[:, band], result[block])
    return result


def on_pairs(net: Floats, along_u: Weights, along_v: Weights, project: bool) -> Floats:
    """The sum at each u with its own v, ``(m, 4)``; with `project`, divided by its weight."""
    (first_u, values_u), (first_v, values_v) = along_u, along_v
    window = np.arange(values_u.shape[1])[:, None] * net.shape[1] + np.arange(values_v.shape[1])
    first, flat = first_u * net.shape[1] + first_v, net.reshape(-1, 4)
    result = np.empty((len(first), 4 - project))
    for start in range(0, len(first), _PAIRS_IN_BLOCK):
        block = slice(start, start + _PAIRS_IN_BLOCK)
        shares = (values_u[block, :, None] * values_v[block, None, :]).reshape(-1, 1, window.size)
        sums = shares @ flat.take(first[block, None] + window.ravel(), axis=0)
        _store(sums[:, 0].T, result[block])
    return result


def _reach(first: Ints, values: Floats) -> tuple[int, int]:
    """The range of the control points that have a say."""
    return (int(first.min()), int(first.max()) + values.shape[1]) if len(first) else (0, 0)


def _bands(first: Ints, values: Floats) -> list[tuple[slice, slice, Floats]]:
    """Blocks of parameters, each with the control points that it needs and its basis matrix."""
    bands = []
    for start in range(0, len(first), _ROWS_IN_BLOCK):
        block = slice(start, start + _ROWS_IN_BLOCK)
        low, high = _reach(first[block], values)
        matrix = np.zeros((len(first[block]), high - low))
        places = first[block, None] - low + np.arange(values.shape[1])
        np.put_along_axis(matrix, places, values[block], axis=1)
        bands.append((block, slice(low, high), matrix))
    return bands


def _store(sums: Floats, result: Floats) -> None:
    """Move sums ``(4, ...)`` into `result`, dividing by the weight if it has no place for that."""
    for axis in range(result.shape[-1]):
        result[..., axis] = sums[axis] if result.shape[-1] == 4 else sums[axis] / sums[3]
