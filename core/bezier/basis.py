"""The Bernstein basis: its values, the power basis, degree raising and products."""

from functools import cache
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Curves, Floats, as_count, as_curves
from ..errors import CurveError
from .stacks import Stack, blockwise, mixed


@cache
def binomials(degree: int) -> Floats:
    """A row of Pascal's triangle, ``(degree + 1,)``. It is shared, and so read-only."""
    row = np.array([comb(degree, i) for i in range(degree + 1)], dtype=np.float64)
    row.flags.writeable = False
    return row


def bernstein(degree: int, t: ArrayLike) -> Floats:
    """The weight of each control point at `t`, ``(*t.shape, degree + 1)``.

    >>> bernstein(2, 0.5).tolist()
    [0.25, 0.5, 0.25]
    """
    weights = power_products(degree, t)
    weights *= binomials(degree)
    return weights


def power_products(degree: int, t: ArrayLike) -> Floats:
    """The weights without their binomial factors: tⁱ (1 − t)ⁿ⁻ⁱ, ``(*t.shape, degree + 1)``."""
    t = np.asarray(t, dtype=np.float64)
    rows, rest = np.empty((degree + 1, *t.shape)), 1 - t
    if degree < 2:
        rows[0], rows[-1] = (rest, t) if degree else (1 + 0 * t,) * 2
    rising, falling = [t], rest
    for i in range(2, degree + 1):
        rising.append(np.multiply(rising[-1], t, out=rows[i, ...]))
    for i in range(degree - 1, 0, -1):
        np.multiply(rising[i - 1], falling, out=rows[i, ...])
        falling = np.multiply(falling, rest, out=rows[0, ...])
    return rows.transpose(*range(1, rows.ndim), 0)


def to_power(curves: ArrayLike) -> Floats:
    """The coefficients of 1, t, t², ... in place of the control points.

    They are repeated differences, so distance from the origin costs no digits.

    >>> to_power([[0.0], [1.0], [0.0]]).tolist()
    [[0.0], [2.0], [-2.0]]
    """
    table = as_curves(curves).copy()
    degree = table.shape[-2] - 1
    for i in range(degree):
        table[..., i + 1 :, :] = np.diff(table[..., i:, :], axis=-2)
    return table * binomials(degree)[:, None]


def from_power(coefficients: ArrayLike) -> Curves:
    """The control points of the curve with these coefficients of 1, t, t², ..."""
    coefficients = as_curves(coefficients)
    degree = coefficients.shape[-2] - 1
    table = coefficients / binomials(degree)[:, None]
    for i in reversed(range(degree)):
        table[..., i:, :] = np.cumsum(table[..., i:, :], axis=-2)
    return table


def elevate(curves: ArrayLike, degree: int) -> Curves:
    """The same curves with `degree` + 1 control points.

    >>> elevate([[0.0], [3.0]], 3).tolist()
    [[0.0], [1.0], [2.0], [3.0]]
    """
    curves, degree = as_curves(curves), as_count(degree, "the degree")
    if degree < curves.shape[-2] - 1:
        raise CurveError(f"a curve of degree {curves.shape[-2] - 1} cannot be raised to {degree}")
    for count in range(curves.shape[-2], degree + 1):
        steps = np.diff(curves, axis=-2) * np.arange(1, count)[:, None] / count
        inner = curves[..., 1:, :] - steps
        curves = np.concatenate([curves[..., :1, :], inner, curves[..., -1:, :]], axis=-2)
    return curves


def product(a: Curves, b: Curves) -> Curves:
    """The curves a(t) · b(t), coordinate by coordinate. Batches and coordinates broadcast.

    The degrees add. ``product(a, b).sum(axis=-1)`` gives the ordinates of a dot product.
    """
    return blockwise(lambda a, b: [_gathered(a[:, None] * b)], a, b)[0]


def dot_product(a: Stack, b: Stack) -> Stack:
    """The ordinates of a(t) · b(t) for two stacks, ``(sum of the degrees + 1, count)``."""
    return _gathered(np.einsum("idn,jdn->ijn", a, b))


def _gathered(terms: Floats) -> Stack:
    """A product from its terms, whose first two axes run over the control points of its factors."""
    rows, columns, *rest = terms.shape
    return mixed(_product_weights(rows - 1, columns - 1), terms.reshape(rows * columns, *rest))


@cache
def _product_weights(m: int, n: int) -> Floats:
    i, j = np.indices((m + 1, n + 1)).reshape(2, -1)
    weights = np.zeros((m + n + 1, len(i)))
    weights[i + j, np.arange(len(i))] = binomials(m)[i] * binomials(n)[j] / binomials(m + n)[i + j]
    return weights
